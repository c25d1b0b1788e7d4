// Other meshes of the same shape, from one that is no grid. They are not finished.
#pragma once

#include "mesh/mesh.hpp"

namespace rarefy {

// Each element becomes 4 or 8 that follow one another, with xi fastest. They keep its map, and so its curves.
Mesh refined(const Mesh& mesh);

// With maps of at most this degree. In a plane, a uniform flow stays uniform only if that is at most the number of
// nodes. In three dimensions it does so on any map, and the mesh stays as it is.
Mesh lowered(Mesh mesh, int degree);

// Where a reference point of an element lies in the one that it was split from.
inline Point in_parent(int axes, int element, Point reference) {
  for (int axis = 0; axis < axes; ++axis) reference[axis] = (reference[axis] + digit(element, 2, axis) - 0.5) / 2;
  return reference;
}

}  // namespace rarefy
