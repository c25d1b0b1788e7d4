// Reads Gmsh's formats 2.2 and 4.1, text or binary, as far as a mesh of gas needs them.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "base/point.hpp"

namespace rarefy {

inline constexpr size_t max_mesh_bytes = size_t{2} << 30U;
inline constexpr size_t max_mesh_elements = 50'000'000;  // in a file, and after splitting and refining

struct GmshMesh {
  // A triangle or a quadrilateral; or a tetrahedron, a prism or a hexahedron. Its nodes are the corners, then those
  // along each edge, then any within its faces and inside.
  struct Cell {
    std::int64_t number;  // in the file
    int corners;
    int degree;
    bool has_inner_nodes;
    size_t first;  // in cell_nodes
  };
  // An edge of a plane mesh, or a face of a solid one.
  struct Facet {
    std::array<int, 4> corners;  // nodes, and then -1
    int group;                   // the physical tag
  };

  std::string file;  // for messages
  int axes = 2;
  std::vector<Point> nodes;
  std::vector<Cell> cells;
  std::vector<int> cell_nodes;
  std::vector<Facet> facets;  // once for each physical group that holds it
  std::map<int, std::string> group_names;
  bool has_lost_groups = false;  // it has facets, and none in a group: format 2.2 under Mesh.SaveAll, or there are none
  bool has_own_numbers = false;  // it is a solid without physical surfaces, and each of its surfaces is a group

  [[nodiscard]] std::string name_of(int group) const {
    const auto name = group_names.find(group);
    return name != group_names.end() ? name->second : std::to_string(group);
  }
};

// Throws InputError with the file, the line and the remedy.
GmshMesh parse_gmsh(const std::string& bytes, const std::string& file);

}  // namespace rarefy
