// Puts sides of elements in their order along a curve.
#pragma once

#include "mesh/mesh.hpp"

namespace rarefy {

using Chain = std::vector<ElementSide>;  // each side starts where the last ends, with its element on the left

// Open stretches from their starts, and then closed loops. A chain keeps to one boundary, or to one section.
std::vector<Chain> chains_of(const Mesh& mesh, const std::vector<ElementSide>& sides);

// At this share of the way along a side, from -1/2 to 1/2, as a chain runs.
Point place_along(const Mesh& mesh, const ElementSide& side, double along);
Point tangent_along(const Mesh& mesh, const ElementSide& side, double along);

}  // namespace rarefy
