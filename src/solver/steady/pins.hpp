// A total that nothing can change makes a family of steady states. A pin picks the one with the initial total.
#pragma once

#include <vector>

#include "solver/steady/residual.hpp"

namespace rarefy {

// The components of U that have such totals.
std::vector<int> conserved_components(const Discretization& space);

class Pins {
 public:
  Pins(const Residual& residual, const State& initial);

  // Adds to out = A z what makes A regular.
  void regularise(const Vector& z, const Vector& out) const;
  void restore(const Vector& x) const;

 private:
  struct Pin {
    Vector mean, uniform;  // mean . x is the total, and adding `uniform` raises it by 1
    double value;
  };

  const Ranks& ranks_;
  std::vector<Pin> pins_;
};

}  // namespace rarefy
