// Keeps constant arrays on the device, for kernels that read them through plain pointers.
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
  template <class Stored, class Value>
  const Stored* keep_as(const std::string& name, const std::vector<Value>& values) {
    const auto array = std::make_shared<kernels::Array<Stored*>>(uploaded<Stored>("rarefy::" + name, values));
    arrays_.push_back(array);
    return array->data();
  }
  template <class Value>
  const Value* keep(const std::string& name, const std::vector<Value>& values) {
    return keep_as<Value>(name, values);
  }

 private:
  std::vector<std::shared_ptr<void>> arrays_;
};

}  // namespace rarefy
