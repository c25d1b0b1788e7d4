// Joins the triangles and quadrilaterals of a Gmsh file into a drawing.

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "base/errors.hpp"
#include "mesh/drawing.hpp"
#include "mesh/gmsh_cell.hpp"
#include "mesh/nodes.hpp"

namespace rarefy {
namespace {

// An edge of one cell, from node to node with the cell on its left.
struct HalfEdge {
  int from, to;
  int cell, edge;

  [[nodiscard]] std::pair<int, int> key() const { return {std::min(from, to), std::max(from, to)}; }
  bool operator<(const HalfEdge& other) const { return key() < other.key(); }
};

// Whether a point lies on an edge, away from its ends.
bool lies_within(const GmshCell& cell, int edge, const Point& point) {
  constexpr int pieces = 32;
  Point from = cell.at(cell.corner(edge));
  const Point end = cell.at(cell.corner(edge + 1));
  const double tolerance = 1e-3 * magnitude(end - from);
  if (magnitude(point - from) < tolerance || magnitude(point - end) < tolerance) return false;
  for (int piece = 1; piece <= pieces; ++piece) {
    const Point step = cell.at(cell.on_edge(edge, static_cast<double>(piece) / pieces)) - from;
    const double share = std::clamp(dot(point - from, step) / dot(step, step), 0.0, 1.0);
    if (magnitude(from + share * step - point) < tolerance) return true;
    from = from + step;
  }
  return false;
}

class Joiner {
 public:
  Joiner(const GmshMesh& file, double scale) : file_(file), scale_(scale), cells_(distinct_cells(file)) {
    for (const GmshMesh::Cell& cell : cells_) {
      splits_ = splits_ || cell.corners == 3;
      drawing_.mesh.degree = std::max(drawing_.mesh.degree, cell.degree);
    }
  }

  Drawing join(std::vector<GmshMesh::Facet>& loose) {
    if (splits_ && 3 * cells_.size() > max_mesh_elements) {
      throw InputError(fmt::format("{}: split into quadrilaterals, it has over {} elements. Make it coarser",
                                   file_.file, max_mesh_elements));
    }
    for (size_t cell = 0; cell < cells_.size(); ++cell) add_cell(static_cast<int>(cell));
    std::sort(halves_.begin(), halves_.end());
    std::vector<HalfEdge> border = link_neighbours();
    refuse_hanging_nodes(border);
    name_curves(border, loose);
    return std::move(drawing_);
  }

 private:
  [[noreturn]] void fail(int cell, const std::string& cause_and_remedy) const {
    const GmshCell shape(file_, cells_[cell]);
    throw InputError(fmt::format("{}: element {}, near {}, {}", file_.file, cells_[cell].number,
                                 describe_point(2, shape.at(shape.middle())), cause_and_remedy));
  }

  void add_cell(int cell) {
    const GmshCell shape(file_, cells_[cell]);
    const int corners = shape.corners();
    const int first = drawing_.mesh.elements();
    first_element_.push_back(first);
    for (int c = 0; c < corners; ++c) {
      if (magnitude(file_.nodes[shape.node(c)] - file_.nodes[shape.node(c + 1)]) == 0) {
        fail(cell, "is tangled: two of its corners are one point. Mesh the surface again");
      }
      halves_.push_back({shape.node(c), shape.node(c + 1), cell, c});
    }
    if (!splits_) return add_element(cell, shape, {shape.corner(0), shape.corner(1), shape.corner(3), shape.corner(2)});
    for (int c = 0; c < corners; ++c) {
      add_element(cell, shape,
                  {shape.corner(c), shape.on_edge(c, 0.5), shape.on_edge(c + corners - 1, 0.5), shape.middle()});
    }
    for (int c = 0; c < corners; ++c) connect(drawing_.mesh, {first + c, 1}, {first + (c + 1) % corners, 3});
  }

  // The part of a cell between four of its reference points, which come with xi fastest.
  void add_element(int cell, const GmshCell& shape, const std::array<Point, 4>& corners) {
    Mesh& mesh = drawing_.mesh;
    for (int k = 0; k < mesh.points_of_element(); ++k) {
      mesh.points.push_back(scale_ * shape.at(map_at(corners.data(), 2, 1, lattice_point(2, mesh.degree, k)).at));
    }
    mesh.links.resize(mesh.links.size() + 4);
    drawing_.numbers.push_back(cells_[cell].number);

    // A corner may be flat. Where two curved edges meet, their polynomials may even overshoot a little.
    const int element = mesh.elements() - 1;
    const double in_middle = map_at(mesh, element, {}).jacobian();
    const double least = (mesh.degree == 1 ? -1e-9 : -0.02) * in_middle;
    const int steps = 2 * mesh.degree - 1;
    for (int k = 0; k < (steps + 1) * (steps + 1); ++k) {
      if (in_middle > 0 && map_at(mesh, element, lattice_point(2, steps, k)).jacobian() > least) continue;
      fail(cell,
           "is tangled: it folds over itself. Mesh the surface again, more finely there; for curved elements, set "
           "Mesh.HighOrderOptimize = 2");
    }
  }

  // The sides that make up an edge, in its direction.
  [[nodiscard]] std::vector<ElementSide> sides_of(const HalfEdge& half) const {
    constexpr std::array<int, 4> side_of_edge{2, 1, 3, 0};
    const int first = first_element_[half.cell];
    if (!splits_) return {{first, side_of_edge.at(half.edge)}};
    return {{first + half.edge, 2}, {first + (half.edge + 1) % cells_[half.cell].corners, 0}};
  }

  // Returns the edges that have no neighbour.
  std::vector<HalfEdge> link_neighbours() {
    std::vector<HalfEdge> border;
    for (size_t i = 0; i < halves_.size(); ++i) {
      const auto is_shared = [&](size_t next) {
        return next < halves_.size() && halves_[next].key() == halves_[i].key();
      };
      const HalfEdge& own = halves_[i];
      if (!is_shared(i + 1)) {
        border.push_back(own);
        continue;
      }
      const HalfEdge& other = halves_[i + 1];
      if (own.from == other.from || is_shared(i + 2)) {
        fail(own.cell,
             fmt::format(
                 "is tangled: it overlaps element {}. Mesh the surface again, and see that no two surfaces overlap",
                 cells_[other.cell].number));
      }
      require_one_curve(own, other);
      const std::vector<ElementSide> here = sides_of(own);
      const std::vector<ElementSide> there = sides_of(other);
      for (size_t piece = 0; piece < here.size(); ++piece)
        connect(drawing_.mesh, here[piece], there[here.size() - 1 - piece]);
      ++i;
    }
    return border;
  }

  void require_one_curve(const HalfEdge& own, const HalfEdge& other) const {
    if (drawing_.mesh.degree == 1) return;
    const GmshCell here(file_, cells_[own.cell]);
    const GmshCell there(file_, cells_[other.cell]);
    for (const double share : {0.25, 0.75}) {
      const Point gap = here.at(here.on_edge(own.edge, share)) - there.at(there.on_edge(other.edge, 1 - share));
      if (magnitude(gap) <= 1e-6 * magnitude(file_.nodes[own.to] - file_.nodes[own.from])) continue;
      fail(own.cell,
           fmt::format("and element {} curve their common edge differently. Mesh the whole surface at one order",
                       cells_[other.cell].number));
    }
  }

  // Beside a hanging node, the border seems to turn straight back along itself.
  void refuse_hanging_nodes(std::vector<HalfEdge> border) const {
    const auto by_start = [](const HalfEdge& a, const HalfEdge& b) { return a.from < b.from; };
    std::sort(border.begin(), border.end(), by_start);
    for (const HalfEdge& arriving : border) {
      const auto [begin, end] =
          std::equal_range(border.begin(), border.end(), HalfEdge{arriving.to, 0, 0, 0}, by_start);
      for (auto leaving = begin; leaving != end && leaving < begin + 8; ++leaving) {
        const Point& node = file_.nodes[arriving.from];
        if (leaving->cell == arriving.cell || !lies_within(GmshCell(file_, cells_[leaving->cell]), leaving->edge, node))
          continue;
        fail(leaving->cell,
             fmt::format("has a hanging node: a corner of element {} lies within its edge, at {}. Let the surfaces "
                         "share their curves, as Coherence or BooleanFragments does, and mesh again",
                         cells_[arriving.cell].number, describe_point(2, node)));
      }
    }
  }

  void name_curves(const std::vector<HalfEdge>& border, std::vector<GmshMesh::Facet>& loose) {
    std::vector<GmshMesh::Facet> edges = file_.facets;
    std::stable_sort(edges.begin(), edges.end(), [](const auto& a, const auto& b) { return a.group < b.group; });
    std::vector<bool> is_named(halves_.size());
    const auto add = [&](const std::string& name, const HalfEdge& half) {
      for (const ElementSide& side : sides_of(half)) drawing_.sides_named(name).push_back(side);
    };
    for (const GmshMesh::Facet& edge : edges) {
      const auto [begin, end] =
          std::equal_range(halves_.begin(), halves_.end(), HalfEdge{edge.corners[0], edge.corners[1], 0, 0});
      if (begin == end) loose.push_back(edge);
      for (auto half = begin; half != end; ++half) {
        add(file_.name_of(edge.group), *half);
        is_named[half - halves_.begin()] = true;
      }
    }
    for (const HalfEdge& half : border) {
      if (!is_named[std::lower_bound(halves_.begin(), halves_.end(), half) - halves_.begin()]) add("unnamed", half);
    }
  }

  const GmshMesh& file_;
  double scale_;
  std::vector<GmshMesh::Cell> cells_;
  bool splits_ = false;
  std::vector<int> first_element_;  // (cell)
  std::vector<HalfEdge> halves_;

  Drawing drawing_;
};

}  // namespace

Drawing join_plane(const GmshMesh& file, double scale, std::vector<GmshMesh::Facet>& loose) {
  return Joiner(file, scale).join(loose);
}

}  // namespace rarefy
