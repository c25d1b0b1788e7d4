// Gathers sides of elements into connected surfaces, in three dimensions.
#pragma once

#include <vector>

#include "mesh/mesh.hpp"

namespace rarefy {

using Patch = std::vector<ElementSide>;

// Two sides are of one patch if they share an edge, have their elements on the same side of it, and bend there by less
// than this angle.
std::vector<Patch> patches_of(const Mesh& mesh, const std::vector<ElementSide>& sides, double greatest_bend);

// Sums over one.
struct PatchMeasures {
  PatchMeasures(const Mesh& mesh, const Patch& patch);
  Point area_vector, middle;
  double area = 0;
  double volume = 0;  // that it encloses, if it is closed. It is positive if the sides face outwards
};

}  // namespace rarefy
