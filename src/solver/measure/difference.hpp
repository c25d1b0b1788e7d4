// The distance between DG solutions on two meshes.
#pragma once

#include <vector>

#include "model/results.hpp"

namespace rarefy {

// The mean of |coarse - fine| over the domain and the columns, for values (element, node, column) of two states.
// It takes a Gauss rule on each fine element, of 16 points in one dimension and 8 by 8 in two.
double mean_difference(const Snapshot& coarse, const std::vector<double>& coarse_values, const Snapshot& fine,
                       const std::vector<double>& fine_values);

}  // namespace rarefy
