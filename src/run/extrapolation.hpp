// Richardson's extrapolation to elements of no size, from the last rows of a study of convergence.
#pragma once

#include "run/convergence.hpp"

namespace rarefy {

struct Extrapolation {
  // As the last three meshes show it. Where they show none, or there are only two, the design order is taken.
  std::optional<double> order;
  double remainder;  // the limit less the value on the finest mesh
};

// `changes` are those of one quantity from each row's mesh to the finer one.
Extrapolation extrapolate(const std::vector<ConvergenceRow>& rows, const std::vector<double>& changes);

}  // namespace rarefy
