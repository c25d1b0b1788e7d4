#include "mesh/cell_graph.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>

#include "mesh/element_map.hpp"

namespace rarefy {
namespace {

// Pairs each group of cells with the free neighbour that shares its longest side. If no free one shares half as much,
// it joins that side's pair. Blind to length, the pairs would make a slender mesh's chunks more slender still.
// Returns the new count of groups.
int pair_groups(const CellGraph& fine, std::vector<int>& groups, int count) {
  std::vector<std::map<int, double>> shared(count);
  for (const CellGraph::Face& face : fine.faces) {
    const auto [a, b] = face.cells;
    if (b < 0 || groups[a] == groups[b] || fine.owners[a] != fine.owners[b]) continue;
    shared[groups[a]][groups[b]] += face.length;
    shared[groups[b]][groups[a]] += face.length;
  }
  std::vector<int> pairs(count, -1);
  std::vector<int> sizes;
  for (int group = 0; group < count; ++group) {
    if (pairs[group] >= 0) continue;
    std::pair<int, double> longest{-1, 0};
    std::pair<int, double> free = longest;
    for (const auto& side : shared[group]) {
      const double length = side.second * (1 - 1e-6);  // so that round-off does not decide between equals
      if (length > longest.second) longest = side;
      if (length > free.second && pairs[side.first] < 0) free = side;
    }
    if (free.second < 0.499 * longest.second && sizes[pairs[longest.first]] < 3) {
      ++sizes[pairs[group] = pairs[longest.first]];
      continue;
    }
    pairs[group] = static_cast<int>(sizes.size());
    if (free.first >= 0) pairs[free.first] = pairs[group];
    sizes.push_back(free.first >= 0 ? 2 : 1);
  }
  for (int& group : groups) group = pairs[group];
  return static_cast<int>(sizes.size());
}

// Lays the pieces end to end, along the line between the two ends that are farthest apart.
void line_up(const CellGraph& fine, std::vector<Chunks::Piece>& pieces, CellGraph::Face& whole) {
  std::vector<Point> ends;
  for (const Chunks::Piece& piece : pieces) {
    const CellGraph::Face& face = fine.faces[piece.face];
    ends.insert(ends.end(), {face.from, face.to});
    whole.length += face.length;
  }
  for (const Point& from : ends) {
    for (const Point& to : ends) {
      if (magnitude(to - from) > magnitude(whole.to - whole.from)) std::tie(whole.from, whole.to) = std::pair(from, to);
    }
  }
  const Point axis = whole.to - whole.from;
  const auto place = [&](const Chunks::Piece& of) {
    return dot(axis, fine.faces[of.face].from + fine.faces[of.face].to);
  };
  std::stable_sort(pieces.begin(), pieces.end(), [&](const auto& a, const auto& b) { return place(a) < place(b); });
  double reached = -0.5;
  for (Chunks::Piece& piece : pieces) {
    const CellGraph::Face& face = fine.faces[piece.face];
    piece.begin = reached;
    piece.end = reached += face.length / whole.length;
    if (dot(axis, face.to - face.from) < 0) std::swap(piece.begin, piece.end);
  }
}

}  // namespace

CellGraph::CellGraph(const Mesh& mesh, const Partition& partition)
    : sides(mesh.elements(), std::vector<int>(mesh.sides())), own(partition.own()) {
  for (int element = 0; element < mesh.elements(); ++element) {
    owners.push_back(partition.owner(element));
    for (int side = 0; side < mesh.sides(); ++side) {
      if (!leads_its_face(mesh, {element, side})) continue;
      const Link& link = mesh.link({element, side});
      sides[element][side] = static_cast<int>(faces.size());
      if (link.element >= 0) sides[link.element][link.side] = sides[element][side];
      const Point from = map_on_side(mesh, {element, side}, -0.5).at;
      const Point to = map_on_side(mesh, {element, side}, 0.5).at;
      faces.push_back({{element, link.element}, from, to, magnitude(to - from), link.boundary >= 0});
    }
  }
}

Chunks::Chunks(const CellGraph& fine) : of_cells(fine.size()) {
  std::iota(of_cells.begin(), of_cells.end(), 0);
  const int count = pair_groups(fine, of_cells, pair_groups(fine, of_cells, fine.size()));
  graph.sides.resize(count);
  graph.owners.resize(count);
  for (int cell = 0; cell < fine.size(); ++cell) graph.owners[of_cells[cell]] = fine.owners[cell];
  for (const int cell : fine.own) graph.own.push_back(of_cells[cell]);
  std::sort(graph.own.begin(), graph.own.end());
  graph.own.erase(std::unique(graph.own.begin(), graph.own.end()), graph.own.end());

  std::map<std::tuple<int, int, bool>, int> numbers;
  for (int i = 0; i < static_cast<int>(fine.faces.size()); ++i) {
    const CellGraph::Face& face = fine.faces[i];
    if (face.cells[1] < 0) continue;
    const auto [a, b] = std::minmax(of_cells[face.cells[0]], of_cells[face.cells[1]]);
    if (a == b) continue;
    const auto [found, is_new] = numbers.try_emplace({a, b, face.is_periodic}, graph.faces.size());
    if (is_new) {
      graph.faces.push_back({{a, b}, {}, {}, 0, face.is_periodic});
      graph.sides[a].push_back(found->second);
      graph.sides[b].push_back(found->second);
      pieces.emplace_back();
    }
    pieces[found->second].push_back({i, 0, 0});
  }
  for (size_t i = 0; i < pieces.size(); ++i) line_up(fine, pieces[i], graph.faces[i]);
}

}  // namespace rarefy
