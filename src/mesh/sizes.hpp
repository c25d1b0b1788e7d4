// The widths of a mesh that set the time step and the limiter's scales. A rectangle has the same ones whether it is a
// grid or read from a file, however its elements are turned.
#pragma once

#include <cmath>

#include "mesh/mesh.hpp"

namespace rarefy {

// A signal of velocity v crosses an element at a rate of at most the sum of |v| / width over the axes.
struct MeshSizes {
  std::array<double, max_axes> least_width{};      // along each axis
  std::array<double, max_axes> elements_across{};  // the mesh's length over the mean width
  double least_joint_width = 0;                    // of 1 over the sum of 1 / width
  int narrowest = 0;                               // the element that has it
  double skew = 0;                                 // the largest cosine between two of an element's directions
  double least_radius = HUGE_VAL;                  // of a node, about an axis
  int folded = -1;  // an element whose Jacobian, or radius, is not positive at a node, if there is one
};

MeshSizes measure_sizes(const Mesh& mesh, int order);

}  // namespace rarefy
