// Refines a mesh in places. Every side still meets one whole side, so the solver needs no hanging nodes.
#pragma once

#include "mesh/mesh.hpp"

namespace rarefy {

// Where a boundary bends sharply or meets another, unless it meets the axis squarely. Only a drawing in a plane has
// them, since elsewhere a cut cannot end.
struct Corner {
  Point at;
  std::vector<int> elements;  // that touch it
};
std::vector<Corner> corners_of(const Mesh& mesh);

struct Splits {
  std::vector<int> rows;       // sheets to halve
  std::vector<int> layers;     // boundaries that get a layer of thin elements
  std::vector<Point> corners;  // that get a ring of small ones
};

// A grid stays a grid. New elements keep the maps of the old along their sides, and so their curves.
Mesh split(const Mesh& mesh, const Splits& splits);

}  // namespace rarefy
