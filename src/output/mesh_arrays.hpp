// A mesh that is no grid, as the arrays that a frame holds: each has a row for each element.
#pragma once

#include "mesh/mesh.hpp"

namespace rarefy {

// Those of a line, a rectangle or a box, for each axis.
struct EdgeArray {
  const char *name, *dimension;
};
inline constexpr std::array<EdgeArray, max_axes> edge_arrays{
    {{"x_edge", "edge"}, {"y_edge", "row_edge"}, {"z_edge", "layer_edge"}}};

struct MeshArray {
  std::string name;
  const char* dimension;  // its second
  const char* units;
  std::vector<double> values{};
};

inline std::vector<MeshArray> mesh_arrays(const Mesh& mesh) {
  std::vector<MeshArray> arrays;
  for (int axis = 0; axis < mesh.axes; ++axis) {
    arrays.push_back({std::string("mesh_") + axis_names[axis], "mesh_point", "m"});
    for (const Point& point : mesh.points) arrays.back().values.push_back(point[axis]);
  }
  const auto add = [&](const char* name, int (*of)(const Link&)) {
    arrays.push_back({name, "side", "1"});
    for (const Link& link : mesh.links) arrays.back().values.push_back(of(link));
  };
  add("mesh_neighbour", [](const Link& link) { return link.element; });
  add("mesh_facing", [](const Link& link) { return link.side; });
  add("mesh_boundary", [](const Link& link) { return link.boundary; });
  if (mesh.axes == 3) add("mesh_orientation", [](const Link& link) { return link.orientation.bits; });
  if (!mesh.sections.empty()) add("mesh_section", [](const Link& link) { return link.section; });
  return arrays;
}

}  // namespace rarefy
