#include "mesh/untangle.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "mesh/element_map.hpp"
#include "mesh/gmsh_solid.hpp"

namespace rarefy {
namespace {

class Untangler {
 public:
  using Cell = GmshMesh::Cell;

  Untangler(GmshMesh& file, const std::vector<Cell>& cells, bool are_split)
      : file_(file), cells_(cells), are_split_(are_split) {}

  // Bends the edges inside the gas out of the way, by a search in ever smaller steps. The surface stays as it is.
  void make_room() {
    std::vector<const Cell*> folded = curved_cells();
    for (int round = 0; round < 16; ++round) {
      folded.erase(std::remove_if(folded.begin(), folded.end(), [&](const Cell* cell) { return !folds(*cell); }),
                   folded.end());
      if (!folded.empty() && around_.empty()) find_inner_edges();
      for (const Cell* cell : folded) {
        for (const auto& node : GmshSolid(file_, *cell).straight_nodes()) {
          if (around_.count(node.first) > 0) improve(node.first, *cell, 0.25 * std::pow(0.85, round));
        }
      }
    }
  }

  // A cell that still folds is bent back, a little at a time. Its neighbours follow, since they share its nodes.
  int flatten() {
    constexpr int steps = 12;
    const std::vector<const Cell*> curved = curved_cells();
    std::set<const Cell*> bent;
    std::vector<bool> has_moved(file_.nodes.size(), true);
    for (int step = 0; step < 2 * steps; ++step) {
      std::map<int, Point> goals;
      for (const Cell* cell : curved) {
        const std::vector<std::pair<int, Point>> straight = GmshSolid(file_, *cell).straight_nodes();
        const auto is_new = [&](const auto& node) { return has_moved[node.first]; };
        if (std::none_of(straight.begin(), straight.end(), is_new) || !folds(*cell)) continue;
        goals.insert(straight.begin(), straight.end());
        bent.insert(cell);
      }
      has_moved.assign(has_moved.size(), false);
      for (const auto& [node, goal] : goals) {
        file_.nodes[node] = goal + (step < steps ? 0.75 : 0) * (file_.nodes[node] - goal);
        has_moved[node] = true;
      }
      if (goals.empty()) break;
    }
    return static_cast<int>(bent.size());
  }

 private:
  [[nodiscard]] int corner(const Cell& cell, int number) const { return file_.cell_nodes[cell.first + number]; }

  [[nodiscard]] std::vector<const Cell*> curved_cells() const {
    std::vector<const Cell*> curved;
    for (const Cell& cell : cells_) {
      if (is_curved(file_, cell)) curved.push_back(&cell);
    }
    return curved;
  }

  [[nodiscard]] bool folds(const Cell& cell) const {
    const GmshSolid solid(file_, cell);
    const std::vector<GmshSolid::Hexahedron> parts = solid.hexahedra(are_split_);
    return !std::all_of(parts.begin(), parts.end(),
                        [&](const auto& part) { return is_sound(solid.points_of(part, 2), 2); });
  }

  // Tetrahedra close a ring about such an edge, so they have just as many other corners. It lies in no physical
  // surface.
  void find_inner_edges() {
    std::set<std::pair<int, int>> in_surfaces;
    for (const GmshMesh::Facet& facet : file_.facets) {
      for (int i = 0; i < 16; ++i) in_surfaces.emplace(facet.corners.at(i / 4), facet.corners.at(i % 4));
    }
    for (const Cell& cell : cells_) {
      for (const auto& node : GmshSolid(file_, cell).straight_nodes()) around_[node.first].push_back(&cell);
    }
    for (auto entry = around_.begin(); entry != around_.end();) {
      std::map<int, size_t> uses;
      for (const Cell* cell : entry->second) {
        for (int i = 0; i < cell->corners; ++i) ++uses[corner(*cell, i)];
      }
      std::vector<int> ends;
      for (const auto& [node, count] : uses) {
        if (count == entry->second.size()) ends.push_back(node);
      }
      const bool is_inner =
          uses.size() == entry->second.size() + 2 && ends.size() == 2 && in_surfaces.count({ends[0], ends[1]}) == 0;
      entry = is_inner ? std::next(entry) : around_.erase(entry);
    }
  }

  // The least Jacobian at the corners of their hexahedra, over that of a straight one.
  [[nodiscard]] double quality(const std::vector<const Cell*>& cells) const {
    double least = HUGE_VAL;
    for (const Cell* cell : cells) {
      const auto edge = [&](int to) { return file_.nodes[corner(*cell, to)] - file_.nodes[corner(*cell, 0)]; };
      const double volume = std::abs(dot(edge(1), cross_product(edge(2), edge(3))));
      const GmshSolid solid(file_, *cell);
      for (const GmshSolid::Hexahedron& part : solid.hexahedra(true)) {
        const std::vector<Point> points = solid.points_of(part, 2);
        const auto jacobian = [&](int k) { return map_at(points.data(), 3, 2, lattice_point(3, 1, k)).jacobian(); };
        for (int k = 0; k < 8; ++k) least = std::min(least, jacobian(k) / volume);
      }
    }
    return least;
  }

  // Tries the directions from the cell's middle to its corners, and back.
  void improve(int node, const Cell& cell, double step) {
    const std::vector<const Cell*>& cells = around_.at(node);
    const Point middle = GmshSolid(file_, cell).middle();
    double best = quality(cells);
    for (int trial = 0; trial < 2 * cell.corners; ++trial) {
      const Point before = file_.nodes[node];
      file_.nodes[node] = before + outward_sign(trial) * step * (file_.nodes[corner(cell, trial / 2)] - middle);
      const double found = quality(cells);
      if (!(found > best + 1e-9)) file_.nodes[node] = before;
      best = std::max(best, found);
    }
  }

  GmshMesh& file_;
  const std::vector<Cell>& cells_;
  bool are_split_;
  std::map<int, std::vector<const Cell*>> around_;  // by the node in the middle of an edge inside the gas
};

}  // namespace

bool is_sound(const std::vector<Point>& points, int degree) {
  const auto jacobian = [&](const Point& at) { return map_at(points.data(), 3, degree, at).jacobian(); };
  const double in_middle = jacobian({});
  for (int k = 0; k < raised(degree + 1, 3); ++k) {
    const Point at = lattice_point(3, degree, k);
    if (!(jacobian(at) > (degree == 1 ? -1e-9 : -0.02) * in_middle)) return false;
    if (degree > 1 && !(jacobian(0.8 * at) > 0.1 * in_middle)) return false;
  }
  return in_middle > 0;
}

bool is_curved(const GmshMesh& file, const GmshMesh::Cell& cell) {
  const GmshSolid solid(file, cell);
  const std::vector<std::pair<int, Point>> straight = solid.straight_nodes();
  return std::any_of(straight.begin(), straight.end(), [&](const auto& node) {
    return magnitude(file.nodes[node.first] - node.second) > 1e-9 * magnitude(node.second - solid.middle());
  });
}

int untangle(GmshMesh& file, const std::vector<GmshMesh::Cell>& cells, bool are_split) {
  Untangler untangler(file, cells, are_split);
  untangler.make_room();
  return untangler.flatten();
}

}  // namespace rarefy
