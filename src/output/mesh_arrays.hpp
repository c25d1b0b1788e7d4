// A mesh that is no grid, as the arrays that a frame holds: each has a row for each element.
#pragma once

#include "mesh/mesh.hpp"

namespace rarefy {

// Those of a line or a rectangle, for each axis.
struct EdgeArray {
  const char *name, *dimension;
};
inline constexpr std::array<EdgeArray, 2> edge_arrays{{{"x_edge", "edge"}, {"y_edge", "row_edge"}}};

struct MeshArray {
  std::string name;
  const char* dimension;  // its second
  const char* units;
  std::vector<double> values{};
};

inline std::vector<MeshArray> mesh_arrays(const Mesh& mesh) {
  std::vector<MeshArray> arrays{{"mesh_x", "mesh_point", "m"},
                                {"mesh_y", "mesh_point", "m"},
                                {"mesh_neighbour", "side", "1"},
                                {"mesh_facing", "side", "1"},
                                {"mesh_boundary", "side", "1"}};
  for (const Point& point : mesh.points) {
    arrays[0].values.push_back(point.x);
    arrays[1].values.push_back(point.y);
  }
  for (const Link& link : mesh.links) {
    arrays[2].values.push_back(link.element);
    arrays[3].values.push_back(link.side);
    arrays[4].values.push_back(link.boundary);
  }
  if (mesh.sections.empty()) return arrays;
  arrays.push_back({"mesh_section", "side", "1"});
  for (const Link& link : mesh.links) arrays.back().values.push_back(link.section);
  return arrays;
}

}  // namespace rarefy
