// Joins the tetrahedra, prisms and hexahedra of a Gmsh file into a drawing.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/errors.hpp"
#include "mesh/drawing.hpp"
#include "mesh/gmsh_cell.hpp"
#include "mesh/gmsh_solid.hpp"
#include "mesh/nodes.hpp"
#include "mesh/untangle.hpp"

namespace rarefy {
namespace {

using Nodes = std::array<int, 4>;  // in rising order, after some -1

// A side of an element, by the numbers of its vertices, which come as its points do.
struct HalfFace {
  Nodes key, vertices;
  ElementSide side;
  bool operator<(const HalfFace& other) const { return key < other.key; }
};

Nodes sorted(Nodes nodes) {
  std::sort(nodes.begin(), nodes.end());
  return nodes;
}

class SolidJoiner {
 public:
  SolidJoiner(GmshMesh file, double scale) : file_(std::move(file)), scale_(scale), cells_(distinct_cells(file_)) {
    mesh_.axes = 3;
    size_t corners = 0;
    for (const GmshMesh::Cell& cell : cells_) {
      splits_ = splits_ || cell.corners < 8;
      corners += cell.corners;
    }
    if (splits_ && corners > max_mesh_elements) {
      throw InputError(fmt::format("{}: split into hexahedra, it has over {} elements. Make it coarser", file_.file,
                                   max_mesh_elements));
    }
  }

  Drawing join(std::vector<GmshMesh::Facet>& loose) {
    drawing_.straightened = untangle(file_, cells_, splits_);
    if (std::any_of(cells_.begin(), cells_.end(), [&](const auto& cell) { return is_curved(file_, cell); }))
      mesh_.degree = 2;
    for (const GmshMesh::Cell& cell : cells_) add_cell(cell);
    std::sort(halves_.begin(), halves_.end());
    link_neighbours();
    name_surfaces(loose);
    return std::move(drawing_);
  }

 private:
  [[noreturn]] void fail(std::int64_t number, const Point& at, const std::string& cause_and_remedy) const {
    throw InputError(
        fmt::format("{}: element {}, near {}, {}", file_.file, number, describe_point(3, at), cause_and_remedy));
  }

  int vertex_at(const Nodes& nodes) {
    if (nodes[2] < 0) return nodes[3];
    const auto [found, is_new] = vertices_.try_emplace(nodes, next_vertex_);
    if (is_new) ++next_vertex_;
    return found->second;
  }

  void add_cell(const GmshMesh::Cell& cell) {
    const GmshSolid solid(file_, cell);
    const int middle = next_vertex_++;
    for (const GmshSolid::Hexahedron& part : solid.hexahedra(splits_)) {
      const std::vector<Point> points = solid.points_of(part, mesh_.degree);
      std::array<int, 8> vertices{};
      for (int k = 0; k < 8; ++k) vertices.at(k) = splits_ && k == 7 ? middle : vertex_at(solid.nodes_of(part.at(k)));
      const bool is_whole = std::set<int>(vertices.begin(), vertices.end()).size() == vertices.size();
      if (!is_whole || !(is_sound(points, mesh_.degree) || is_sound(solid.points_of(part, 1), 1))) {
        fail(cell.number, solid.middle(),
             "is tangled: it is flat, or folds over itself. Mesh the volume again, more finely there");
      }
      for (int side = 0; side < mesh_.sides(); ++side) {
        Nodes own{};
        for (int m = 0; m < 4; ++m) own.at(m) = vertices.at(point_on_side(1, side, m));
        halves_.push_back({sorted(own), own, {mesh_.elements(), side}});
      }
      for (const Point& point : points) mesh_.points.push_back(scale_ * point);
      mesh_.links.resize(mesh_.links.size() + mesh_.sides());
      drawing_.numbers.push_back(cell.number);
    }
  }

  void link_neighbours() {
    for (size_t i = 0; i + 1 < halves_.size(); ++i) {
      const HalfFace& own = halves_[i];
      const HalfFace& other = halves_[i + 1];
      if (own.key != other.key) continue;
      const auto refuse = [&](const char* cause, const char* remedy) {
        fail(drawing_.numbers[own.side.element], 1 / scale_ * map_on_side(mesh_, own.side, 0).at,
             fmt::format("{} element {}. {}", cause, drawing_.numbers[other.side.element], remedy));
      };
      Orientation orientation;
      const auto fits = [&] {
        bool all = true;
        for (int m = 0; m < 4; ++m) all = all && own.vertices.at(m) == other.vertices.at(orientation(m, 2));
        return all;
      };
      while (orientation.bits < Orientation::count && !fits()) ++orientation.bits;
      if (orientation.bits == Orientation::count || mesh_.link(own.side).element >= 0 ||
          dot(area_vector(mesh_, own.side), area_vector(mesh_, other.side)) >= 0)
        refuse("is tangled: it overlaps", "Mesh the volume again, and see that no two volumes overlap");
      const Point within{0.25, -0.2};
      const Point gap =
          map_on_side(mesh_, own.side, within).at - map_on_side(mesh_, other.side, orientation(within)).at;
      if (magnitude(gap) > 1e-6 * std::sqrt(magnitude(area_vector(mesh_, own.side))))
        refuse("curves its face differently from", "Mesh the whole volume at one order");
      connect(mesh_, own.side, other.side, orientation);
    }
  }

  // The keys of the sides that make up a face of the file.
  std::vector<Nodes> keys_of(const Nodes& corners) {
    if (!splits_) return {sorted(corners)};
    const int count = corners[3] < 0 ? 3 : 4;
    const auto on_edge = [&](int i) {
      return vertex_at(sorted({corners.at(i % count), corners.at((i + 1) % count), -1, -1}));
    };
    std::vector<Nodes> keys(count);
    for (int i = 0; i < count; ++i)
      keys[i] = sorted({corners.at(i), on_edge(i), on_edge(i + count - 1), vertex_at(sorted(corners))});
    return keys;
  }

  void name_surfaces(std::vector<GmshMesh::Facet>& loose) {
    std::stable_sort(file_.facets.begin(), file_.facets.end(),
                     [](const auto& a, const auto& b) { return a.group < b.group; });
    std::vector<bool> is_named(halves_.size());
    for (const GmshMesh::Facet& facet : file_.facets) {
      for (const Nodes& key : keys_of(facet.corners)) {
        const auto [begin, end] = std::equal_range(halves_.begin(), halves_.end(), HalfFace{key, {}, {}});
        if (begin == end && !file_.has_own_numbers) loose.push_back(facet);
        for (auto half = begin; half != end; ++half) {
          drawing_.sides_named(file_.name_of(facet.group)).push_back(half->side);
          is_named[half - halves_.begin()] = !file_.has_own_numbers;
        }
      }
    }
    for (size_t i = 0; i < halves_.size(); ++i) {
      if (!is_named[i] && mesh_.link(halves_[i].side).element < 0)
        drawing_.sides_named("unnamed").push_back(halves_[i].side);
    }
  }

  GmshMesh file_;
  double scale_;
  std::vector<GmshMesh::Cell> cells_;
  bool splits_ = false;
  std::map<Nodes, int> vertices_;  // in the middles of edges and faces. They follow the file's nodes
  int next_vertex_ = static_cast<int>(file_.nodes.size());
  std::vector<HalfFace> halves_;
  Drawing drawing_;
  Mesh& mesh_ = drawing_.mesh;
};

}  // namespace

Drawing join_solids(GmshMesh file, double scale, std::vector<GmshMesh::Facet>& loose) {
  return SolidJoiner(std::move(file), scale).join(loose);
}

}  // namespace rarefy
