// Reports where a boundary has not done what the case asks of it, in any stage since the last review.
#pragma once

#include <string>
#include <vector>

#include "solver/space/discretization.hpp"

namespace rarefy {

class BoundaryGuard {
 public:
  explicit BoundaryGuard(const Discretization& space);

  // Returns new warnings, and throws where the answer is wrong.
  [[nodiscard]] std::vector<std::string> review(double time);

 private:
  const Discretization& space_;
  std::vector<double> reported_misses_;  // (boundary)
  std::vector<bool> reported_shortfalls_;
};

}  // namespace rarefy
