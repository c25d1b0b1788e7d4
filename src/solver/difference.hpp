// The distance between DG solutions on two meshes.
#pragma once

#include <vector>

namespace rarefy {

struct Polynomials {
  const std::vector<double>& edges;
  int nodes;
  const std::vector<double>& values;  // (element, node, column)
};

// The mean of |coarse - fine| over the domain and the columns, by a 16-point Gauss rule on each fine element.
double mean_difference(const Polynomials& coarse, const Polynomials& fine);

}  // namespace rarefy
