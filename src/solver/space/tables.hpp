// Keeps arrays on the device, for kernels that reach them through plain pointers and Spans.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include "kernels/backend/portability.hpp"
#include "solver/space/view_copies.hpp"

namespace rarefy {

class Tables {
 public:
  // It lasts as long as this object.
  template <class Array>
  Array hold(const Array& array) {
    arrays_.push_back(std::make_shared<Array>(array));
    return array;
  }

  template <class Stored = void, class Value>
  auto keep(const std::string& name, const std::vector<Value>& values) {
    return hold(uploaded<Stored>("rarefy::" + name, values)).data();
  }

 private:
  std::vector<std::shared_ptr<void>> arrays_;
};

}  // namespace rarefy
