// Anderson's acceleration of x <- G(x): the next x is the mean of the last few G(x) whose residuals G(x) - x cancel
// best (Walker and Ni, SIAM J. Numer. Anal. 49, 2011).
#pragma once

#include <deque>
#include <vector>

#include "solver/steady/linear/vector.hpp"

namespace rarefy {

class Anderson {
 public:
  Anderson(const Ranks& ranks, size_t depth) : ranks_(ranks), depth_(depth) {}

  // Turns `image`, which is G(x), into the next x.
  void mix(const DeviceVector& residual, const DeviceVector& image);
  void forget();

 private:
  // From one call to the next, scaled so that the residual's is of unit length.
  struct Difference {
    DeviceVector residual, image;
    std::vector<double> products;  // of its residual with the earlier ones' and its own
  };

  void remember(const DeviceVector& residual, const DeviceVector& image);

  const Ranks& ranks_;
  size_t depth_;
  std::deque<Difference> differences_;
  Difference last_;
  bool has_last_ = false;
};

}  // namespace rarefy
