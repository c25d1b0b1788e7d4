// The distance between DG solutions on two meshes.
#pragma once

#include <vector>

#include "model/results.hpp"

namespace rarefy {

// The mean of |coarse - fine| over the domain and the columns, for values (element, node, column) of two states.
// It takes a Gauss rule on each fine element, with 16 points on a line, and 8 or 5 along each axis in two or three
// dimensions.
double mean_difference(const Snapshot& coarse, const std::vector<double>& coarse_values, const Snapshot& fine,
                       const std::vector<double>& fine_values);

}  // namespace rarefy
