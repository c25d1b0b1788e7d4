// Finds all elements that hold each of some points, however unevenly the mesh is graded.
#pragma once

#include <functional>

#include "mesh/mesh.hpp"

namespace rarefy {

// Calls found(point, element, reference point) where a point lies in an element, or on its edge. The points go into a
// k-d tree, and each element asks that for those in its box.
void find_covering(const Mesh& mesh, const std::vector<Point>& points,
                   const std::function<void(size_t, int, const Point&)>& found);

// For each point, the number of the first that lies within this distance of it along each axis.
std::vector<int> first_alike(const std::vector<Point>& points, double tolerance);

}  // namespace rarefy
