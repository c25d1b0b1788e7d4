// The batches of velocities that a sweep takes together, each in its own order of the elements.
#pragma once

#include "solver/space/discretization.hpp"

namespace rarefy {

// The directions of some velocities that lie in one quadrant.
struct Cone {
  Point mean;
  std::array<Point, 2> edges;  // the outermost two

  [[nodiscard]] bool flies_along(const Point& normal) const {
    return dot(edges[0], normal) > 0 || dot(edges[1], normal) > 0;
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
