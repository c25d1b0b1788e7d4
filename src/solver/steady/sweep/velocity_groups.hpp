// The batches of velocities that a sweep takes together, each in its own order of the elements.
#pragma once

#include <algorithm>

#include "solver/space/discretization.hpp"

namespace rarefy {

// The directions of some velocities that lie in one quadrant, or octant.
struct Cone {
  Point mean;
  std::vector<Point> edges;  // the outermost. In a plane there are two, of which the second is further anticlockwise

  [[nodiscard]] bool flies_along(const Point& normal) const {
    return std::any_of(edges.begin(), edges.end(), [&](const Point& edge) { return dot(edge, normal) > 0; });
  }
};

struct VelocityGroup {
  int begin, end;
  Cone flight, of_grid;  // these differ in a MirrorDuct
};

// `flight` are the velocities that carry f, and `normals` those of all sides of the mesh. About an axis, each ray is
// divided alike.
std::vector<VelocityGroup> velocity_groups(const Discretization& space, const kernels::Velocities& flight,
                                           const std::vector<Point>& normals);

}  // namespace rarefy
