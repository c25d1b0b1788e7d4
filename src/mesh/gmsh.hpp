// Reads Gmsh's formats 2.2 and 4.1, text or binary, as far as a plane mesh needs them.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "base/point.hpp"

namespace rarefy {

inline constexpr size_t max_mesh_bytes = size_t{2} << 30U;
inline constexpr size_t max_mesh_elements = 50'000'000;  // in a file, and after splitting and refining

struct GmshMesh {
  // A triangle or a quadrilateral. Its nodes are the corners, then those along each edge, then any inside.
  struct Cell {
    std::int64_t number;  // in the file
    int corners;
    int degree;
    bool has_inner_nodes;
    size_t first;  // in cell_nodes
  };
  struct Edge {
    int from, to;  // nodes
    int curve;     // the physical tag
  };

  std::string file;  // for messages
  std::vector<Point> nodes;
  std::vector<Cell> cells;
  std::vector<int> cell_nodes;
  std::vector<Edge> edges;  // once for each physical curve that holds it
  std::map<int, std::string> curve_names;
  bool has_lost_groups = false;  // it has lines, and none in a group: format 2.2 under Mesh.SaveAll, or there are none
};

// Throws InputError with the file, the line and the remedy.
GmshMesh parse_gmsh(const std::string& bytes, const std::string& file);

}  // namespace rarefy
