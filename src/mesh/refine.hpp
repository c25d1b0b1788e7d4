// Other meshes of the same shape, from one that is no grid. They are not finished.
#pragma once

#include "mesh/mesh.hpp"

namespace rarefy {

// Element e becomes 4 e to 4 e + 3, with xi fastest. They keep its map, and so its curves.
Mesh refined(const Mesh& mesh);

// With maps of at most this degree. A uniform flow stays uniform only if that is at most the number of nodes.
Mesh lowered(Mesh mesh, int degree);

// Where a reference point of an element lies in the one that it was split from.
inline Point in_parent(int element, const Point& reference) {
  const int row = element / 2 % 2;
  return {(reference.x + element % 2 - 0.5) / 2, (reference.y + row - 0.5) / 2};
}

}  // namespace rarefy
