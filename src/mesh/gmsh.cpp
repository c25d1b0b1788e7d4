#include "mesh/gmsh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/errors.hpp"
#include "base/vectors.hpp"
#include "mesh/gmsh_stream.hpp"

namespace rarefy {
namespace {

struct ElementType {
  int number;  // Gmsh's
  int dimension;
  int corners;
  int degree;
  int nodes;
};

constexpr std::array<ElementType, 21> element_types{
    {{15, 0, 1, 0, 1},  {1, 1, 2, 1, 2},   {8, 1, 2, 2, 3},   {26, 1, 2, 3, 4}, {2, 2, 3, 1, 3},   {9, 2, 3, 2, 6},
     {20, 2, 3, 3, 9},  {21, 2, 3, 3, 10}, {3, 2, 4, 1, 4},   {16, 2, 4, 2, 8}, {10, 2, 4, 2, 9},  {39, 2, 4, 3, 12},
     {36, 2, 4, 3, 16}, {4, 3, 4, 1, 4},   {11, 3, 4, 2, 10}, {6, 3, 6, 1, 6},  {18, 3, 6, 2, 15}, {13, 3, 6, 2, 18},
     {5, 3, 8, 1, 8},   {17, 3, 8, 2, 20}, {12, 3, 8, 2, 27}}};
constexpr std::array<int, 5> pyramid_types{7, 14, 19, 118, 125};
constexpr std::array<int, 9> higher_solid_types{29, 30, 31, 90, 92, 93, 99, 111, 137};

// What a file holds of one dimension.
struct Layer {
  std::vector<GmshMesh::Cell> cells;
  std::vector<int> cell_nodes;
  std::vector<GmshMesh::Facet> grouped, by_entity;
  std::map<int, std::string> names;
  std::map<int, std::vector<int>> groups_of_entity;
};

class GmshReader {
 public:
  GmshReader(const std::string& bytes, const std::string& file) : in_(bytes, file) { mesh_.file = file; }

  GmshMesh read() {
    read_format();
    while (in_.has_more()) {
      const std::string section(in_.word());
      if (section[0] == '$') read_section(section);  // Gmsh, too, passes over text between sections
    }
    mesh_.axes = layers_[3].cells.empty() ? 2 : 3;
    Layer& border = layers_.at(mesh_.axes - 1);
    mesh_.cells = std::move(layers_.at(mesh_.axes).cells);
    mesh_.cell_nodes = std::move(layers_.at(mesh_.axes).cell_nodes);
    if (mesh_.cells.empty()) {
      in_.fail(
          "the file ends with no surface elements and no volume elements. Mesh it with gmsh -2, and put the surface "
          "into a Physical Surface; or with gmsh -3, and the volume into a Physical Volume. Once there are physical "
          "groups, Gmsh saves only those. Or is the file cut short?");
    }
    if (mesh_.axes == 2) flatten();
    mesh_.has_lost_groups = !in_blocks_ && !border.by_entity.empty() && border.grouped.empty();
    mesh_.has_own_numbers = mesh_.axes == 3 && border.grouped.empty();
    mesh_.facets = std::move(mesh_.has_own_numbers ? border.by_entity : border.grouped);
    if (!mesh_.has_own_numbers) mesh_.group_names = std::move(border.names);
    return std::move(mesh_);
  }

 private:
  void read_format() {
    while (in_.has_more()) {
      const std::string_view first = in_.word();
      if (first == "$MeshFormat") return read_version();
      if (first != "$Comments") break;
      in_.skip_past("$EndComments");
    }
    in_.fail(
        "it does not start with $MeshFormat, so it is no Gmsh mesh. Make one from a drawing with: gmsh -2 NAME.geo, or "
        "-3 for a solid. If "
        "an editor has saved it, save it as UTF-8");
  }

  void read_version() {
    const double version = in_.real();
    in_blocks_ = version == 4.1;
    if (!in_blocks_ && !(version >= 2 && version < 3)) {
      in_.fail(fmt::format("it has Gmsh's format {}, and rarefy reads 2.2 and 4.1. Save it with gmsh -format msh41",
                           version));
    }
    const bool binary = in_.integer() != 0;
    const int size_bytes = in_.integer();
    if (binary) {
      size_bytes_ = in_blocks_ && size_bytes != 4 ? 8 : 4;
      in_.begin_binary(size_bytes_);
      if (in_.integer() != 1)
        in_.fail("its bytes are in another machine's order, or were changed in transit. Save it as text");
      in_.end_binary();
    }
    in_.expect("$EndMeshFormat");
  }

  void read_section(const std::string& section) {
    const std::string end = "$End" + section.substr(1);
    if (section == "$PhysicalNames") {
      read_names();
    } else if (section == "$Entities" && in_blocks_) {
      read_entities();
    } else if (section == "$Nodes") {
      in_blocks_ ? read_node_blocks() : read_node_list(false);
      index_nodes();
    } else if (section == "$ParametricNodes") {
      read_node_list(true);
      index_nodes();
    } else if (section == "$Elements") {
      in_blocks_ ? read_element_blocks() : read_element_list();
    } else if (section == "$PartitionedEntities") {
      in_.fail("the mesh is partitioned. Save it whole: rarefy divides it among the ranks itself");
    } else {
      return in_.skip_past(end);
    }
    in_.end_binary();
    in_.expect(end);
  }

  void begin_numbers() {
    if (size_bytes_ > 0) in_.begin_binary(size_bytes_);
  }
  size_t count_of(const char* things, size_t numbers) { return in_.checked(in_.size(), things, numbers); }

  void read_names() {
    for (size_t left = count_of("names", 3); left > 0; --left) {
      const int dimension = in_.integer();
      const int tag = std::abs(in_.integer());
      const std::string text = in_.rest_of_line();
      const size_t open = text.find('"');
      const size_t close = text.rfind('"');
      if (open == close) in_.fail("a physical name needs two straight quotes. Save the mesh from Gmsh again");
      if ((dimension == 1 || dimension == 2) && close > open + 1)
        layers_.at(dimension).names[tag] = text.substr(open + 1, close - open - 1);
    }
  }

  std::vector<int> read_tags() {
    std::vector<int> tags(count_of("tags", 1));
    for (int& tag : tags) tag = std::abs(in_.integer());  // the sign is only a direction
    return tags;
  }

  void read_entities() {
    begin_numbers();
    std::array<size_t, 4> counts{};
    for (size_t& count : counts) count = count_of("entities", 5);
    for (size_t dimension = 0; dimension < counts.size(); ++dimension) {
      for (size_t left = counts.at(dimension); left > 0; --left) {
        const int entity = in_.integer();
        for (int i = 0; i < (dimension == 0 ? 3 : 6); ++i) in_.real();  // its bounding box
        std::vector<int> physical = read_tags();
        layers_.at(dimension).groups_of_entity[entity] = std::move(physical);
        if (dimension > 0) read_tags();  // its border
      }
    }
  }

  void read_coordinates(int parameters = 0) {
    const std::array<double, 3> at{in_.real(), in_.real(), in_.real()};
    if (!std::all_of(at.begin(), at.end(), [](double x) { return std::abs(x) < 1e50; })) {
      in_.fail("a coordinate is not finite, or beyond 1e50. Save the mesh from Gmsh again");
    }
    mesh_.nodes.push_back({at[0], at[1], at[2]});
    for (int i = 0; i < parameters; ++i) in_.real();
  }

  void read_node_number() { node_of_number_.emplace_back(in_.size(), static_cast<int>(node_of_number_.size())); }

  // A parametric node goes on with its entity's dimension and number, and on a curve or a surface with its place there.
  void read_node_list(bool is_parametric) {
    const size_t count = count_of("nodes", 4);
    begin_numbers();
    for (size_t i = 0; i < count; ++i) {
      read_node_number();
      read_coordinates();
      if (!is_parametric) continue;
      const int dimension = in_.integer();
      in_.integer();
      for (int place = 0; dimension < 3 && place < dimension; ++place) in_.real();
    }
  }

  // Calls read_block(dimension, entity, kind, count) for each.
  template <class ReadBlock>
  void read_blocks(const char* things, size_t numbers, const ReadBlock& read_block) {
    begin_numbers();
    size_t blocks = count_of("blocks", 4);
    size_t left = count_of(things, numbers);
    in_.size();  // the least and the greatest number
    in_.size();
    for (; blocks > 0; --blocks) {
      const std::array<int, 3> header{in_.integer(), in_.integer(), in_.integer()};
      const size_t count = count_of(things, numbers);
      if (count > left)
        in_.fail(fmt::format("its blocks hold more {} than it promised. Save the mesh from Gmsh again", things));
      left -= count;
      read_block(header[0], header[1], header[2], count);
    }
  }

  void read_node_blocks() {
    read_blocks("nodes", 4, [&](int dimension, int /*entity*/, int parametric, size_t count) {
      for (size_t i = 0; i < count; ++i) read_node_number();
      for (size_t i = 0; i < count; ++i) read_coordinates(parametric != 0 ? dimension : 0);
    });
  }

  void index_nodes() {
    std::sort(node_of_number_.begin(), node_of_number_.end());
    const auto twice = std::adjacent_find(node_of_number_.begin(), node_of_number_.end(),
                                          [](const auto& a, const auto& b) { return a.first == b.first; });
    if (twice != node_of_number_.end())
      in_.fail(fmt::format("node {} is given twice. Save the mesh from Gmsh again", twice->first));
  }

  int read_node_of(std::int64_t element) {
    const std::int64_t number = in_.size();
    const auto usual = static_cast<size_t>(number) - 1;
    const auto found = usual < node_of_number_.size() && node_of_number_[usual].first == number
                           ? node_of_number_.begin() + static_cast<std::ptrdiff_t>(usual)
                           : std::lower_bound(node_of_number_.begin(), node_of_number_.end(), std::pair(number, 0));
    if (found == node_of_number_.end() || found->first != number) {
      if (!in_.has_more()) in_.word();  // the number itself is cut short
      in_.fail(fmt::format("element {} has node {}, which the file does not list. Save the mesh from Gmsh again",
                           element, number));
    }
    return found->second;
  }

  const ElementType& type_of(int number) const {
    for (const ElementType& type : element_types) {
      if (type.number == number) return type;
    }
    if (std::count(pyramid_types.begin(), pyramid_types.end(), number) > 0) {
      in_.fail(
          "it has pyramids, which Gmsh puts where tetrahedra meet quadrilaterals. Remove Recombine there, so that "
          "tetrahedra meet triangles: of other tetrahedra, or of prisms");
    }
    if (std::count(higher_solid_types.begin(), higher_solid_types.end(), number) > 0)
      in_.fail("it has three-dimensional elements of order 3 or more. Mesh it with gmsh -3 -order 2");
    in_.fail(
        fmt::format("it has elements of Gmsh's type {}, and rarefy reads lines, triangles and quadrilaterals up to "
                    "order 3, and tetrahedra, prisms and hexahedra up to order 2. Mesh it with gmsh -2 -order 3, or "
                    "gmsh -3 -order 2",
                    number));
  }

  void read_element(std::int64_t number, const ElementType& type, int entity, const std::vector<int>& groups) {
    std::array<int, 27> nodes{};
    for (int i = 0; i < type.nodes; ++i) nodes.at(i) = read_node_of(number);
    Layer& layer = layers_.at(type.dimension);
    if (type.dimension == 1 || type.dimension == 2) {
      if (layer.grouped.size() + groups.size() > max_mesh_elements)
        in_.fail("its lines or faces are in too many physical groups. Use fewer");
      std::array<int, 4> corners{-1, -1, -1, -1};
      std::copy_n(nodes.begin(), type.corners, corners.begin());
      for (const int group : groups) layer.grouped.push_back({corners, group});
      layer.by_entity.push_back({corners, entity});
    }
    if (type.dimension < 2) return;
    const int edges = type.dimension == 2 ? type.corners : 3 * type.corners / 2;
    const bool has_inner_nodes = type.nodes > type.corners + edges * (type.degree - 1);
    layer.cells.push_back({number, type.corners, type.degree, has_inner_nodes, layer.cell_nodes.size()});
    layer.cell_nodes.insert(layer.cell_nodes.end(), nodes.begin(), nodes.begin() + type.nodes);
  }

  // The first tag is the physical one, or 0 for none. The second is the entity.
  void read_tagged_element(std::int64_t number, const ElementType& type, size_t tags) {
    const int physical = tags > 0 ? std::abs(in_.integer()) : 0;
    const int entity = tags > 1 ? in_.integer() : 0;
    for (size_t i = 2; i < tags; ++i) in_.integer();
    read_element(number, type, entity, std::vector<int>(physical != 0 ? 1 : 0, physical));
  }

  void read_element_list() {
    size_t left = count_of("elements", 2);
    begin_numbers();
    for (; left > 0 && !in_.is_binary(); --left) {
      const std::int64_t number = in_.size();
      const ElementType& type = type_of(in_.integer());
      read_tagged_element(number, type, count_of("tags", 1));
    }
    while (left > 0) {  // as bytes they come in runs of one type
      const ElementType& type = type_of(in_.integer());
      const size_t count = std::min(left, count_of("elements", 2));
      const size_t tags = count_of("tags", 1);
      for (size_t i = 0; i < count; ++i) read_tagged_element(in_.size(), type, tags);
      left -= count;
    }
  }

  void read_element_blocks() {
    read_blocks("elements", 2, [&](int /*dimension*/, int entity, int kind, size_t count) {
      const ElementType& type = type_of(kind);
      const std::vector<int>& groups = layers_.at(type.dimension).groups_of_entity[entity];
      for (size_t i = 0; i < count; ++i) read_element(in_.size(), type, entity, groups);
    });
  }

  // Whether all cells lie in the plane of the first.
  [[nodiscard]] bool is_flat() const {
    const std::vector<int>& nodes = mesh_.cell_nodes;
    const auto offset = [&](int node) { return mesh_.nodes[node] - mesh_.nodes[nodes[0]]; };
    const Point normal = cross_product(offset(nodes[1]), offset(nodes[2]));
    return std::all_of(nodes.begin(), nodes.end(), [&](int node) {
      return std::abs(dot(normal, offset(node))) <= 1e-6 * magnitude(normal) * magnitude(offset(node));
    });
  }

  // A mesh without volumes must lie at one z, which then becomes 0.
  void flatten() {
    const Point first = mesh_.nodes[mesh_.cell_nodes.front()];
    double size = 0;
    for (const int node : mesh_.cell_nodes) size = std::max(size, magnitude<2>(mesh_.nodes[node] - first));
    for (const GmshMesh::Cell& cell : mesh_.cells) {
      for (int i = 0; i < cell.corners * cell.degree; ++i) {
        const double height = mesh_.nodes[mesh_.cell_nodes[cell.first + i]].z;
        if (std::abs(height - first.z) <= 1e-8 * size) continue;
        const char* cause =
            is_flat() ? "flat, but does not lie in the x-y plane. Draw it there, or turn it there with Gmsh's Rotate"
                      : "three-dimensional, but has no volume elements. Mesh it with gmsh -3, and put the gas into a "
                        "Physical Volume: once there are physical groups, Gmsh saves only those";
        throw InputError(fmt::format("{}: element {} reaches z = {:.6g}, and another z = {:.6g}, so the mesh is {}",
                                     mesh_.file, cell.number, height, first.z, cause));
      }
    }
    for (Point& node : mesh_.nodes) node.z = 0;
  }

  GmshStream in_;
  GmshMesh mesh_;
  bool in_blocks_ = false;  // format 4.1

  int size_bytes_ = 0;  // 0 for text

  std::vector<std::pair<std::int64_t, int>> node_of_number_;
  std::array<Layer, 4> layers_;  // (dimension)
};

}  // namespace

GmshMesh parse_gmsh(const std::string& bytes, const std::string& file) { return GmshReader(bytes, file).read(); }

}  // namespace rarefy
