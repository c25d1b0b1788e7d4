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
// A tetrahedron stays alone. Returns the new count of groups.
int pair_groups(const CellGraph& fine, std::vector<int>& groups, int count, const std::vector<bool>& is_whole) {
  std::vector<std::map<int, double>> shared(count);
  for (const CellGraph::Face& face : fine.faces) {
    const auto [a, b] = face.cells;
    if (b < 0 || groups[a] == groups[b] || fine.owners[a] != fine.owners[b] || is_whole[a] || is_whole[b]) continue;
    shared[groups[a]][groups[b]] += face.size;
    shared[groups[b]][groups[a]] += face.size;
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

// Four elements in a row that all touch one another are a tetrahedron, and so whole. Each other cell gets a group of
// its own. Returns their count.
int group_tetrahedra(const CellGraph& fine, std::vector<int>& groups, std::vector<bool>& is_whole) {
  const auto is_tetrahedron = [&](int first) {
    int inner_sides = 0;
    for (int cell = first; cell < std::min(first + 4, fine.size()); ++cell) {
      for (const int face : fine.sides[cell]) {
        const int other = fine.faces[face].beyond(cell);
        const bool is_inner = other >= first && other < first + 4 && fine.owners[other] == fine.owners[cell];
        inner_sides += is_inner && !fine.faces[face].is_periodic ? 1 : 0;
      }
    }
    return inner_sides == 12;
  };
  int count = 0;
  for (int cell = 0; cell < fine.size(); ++count) {
    const bool whole = fine.is_of_elements && fine.axes == 3 && is_tetrahedron(cell);
    for (const int end = cell + (whole ? 4 : 1); cell < end; ++cell) {
      groups[cell] = count;
      is_whole[cell] = whole;
    }
  }
  return count;
}

// Lays the pieces end to end, along the line between the two ends that are farthest apart.
void line_up(const CellGraph& fine, std::vector<Chunks::Piece>& pieces, CellGraph::Face& whole) {
  std::vector<Point> ends;
  for (const Chunks::Piece& piece : pieces)
    ends.insert(ends.end(), {fine.faces[piece.face].corners[0], fine.faces[piece.face].corners[1]});
  for (const Point& from : ends) {
    for (const Point& to : ends) {
      if (magnitude(to - from) > magnitude(whole.corners[1] - whole.corners[0])) whole.corners = {from, to};
    }
  }
  const Point axis = whole.corners[1] - whole.corners[0];
  const auto place = [&](const Chunks::Piece& of) {
    return dot(axis, fine.faces[of.face].corners[0] + fine.faces[of.face].corners[1]);
  };
  std::stable_sort(pieces.begin(), pieces.end(), [&](const auto& a, const auto& b) { return place(a) < place(b); });
  double reached = -0.5;
  for (Chunks::Piece& piece : pieces) {
    const CellGraph::Face& face = fine.faces[piece.face];
    piece.corners[0].x = reached;
    piece.corners[1].x = reached += face.size / whole.size;
    if (dot(axis, face.corners[1] - face.corners[0]) < 0) std::swap(piece.corners[0], piece.corners[1]);
  }
}

// Projects the pieces on a parallelogram that lies as the largest of them does. That one alone then fixes a polynomial.
void lay_flat(const CellGraph& fine, std::vector<Chunks::Piece>& pieces, CellGraph::Face& whole) {
  const auto largest = std::max_element(pieces.begin(), pieces.end(), [&](const auto& a, const auto& b) {
    return fine.faces[a.face].size < (1 - 1e-6) * fine.faces[b.face].size;
  });
  MapValue plane = map_at(fine.faces[largest->face].corners.data(), 2, 1, {});
  plane.tangent[2] = plane.metric(2);
  std::vector<Point> places;
  for (const Chunks::Piece& piece : pieces) {
    for (const Point& corner : fine.faces[piece.face].corners) {
      const Point offset = 1 / plane.jacobian() * (corner - plane.at);
      places.push_back({dot(plane.metric(0), offset), dot(plane.metric(1), offset)});
    }
  }
  const auto [low, high] = box_around(places.data(), places.size());
  for (size_t i = 0; i < places.size(); ++i) {
    for (const int axis : {0, 1})
      pieces[i / 4].corners.at(i % 4)[axis] = (places[i] - low)[axis] / (high - low)[axis] - 0.5;
  }
  for (int k = 0; k < 4; ++k)
    whole.corners.at(k) =
        plane.at + (k % 2 == 0 ? low : high).x * plane.tangent[0] + (k < 2 ? low : high).y * plane.tangent[1];
}

}  // namespace

CellGraph::CellGraph(const Mesh& mesh, const Partition& partition)
    : axes(mesh.axes),
      is_of_elements(true),
      sides(mesh.elements(), std::vector<int>(mesh.sides())),
      own(partition.own()) {
  for (int element = 0; element < mesh.elements(); ++element) {
    owners.push_back(partition.owner(element));
    for (int side = 0; side < mesh.sides(); ++side) {
      if (!leads_its_face(mesh, {element, side})) continue;
      const Link& link = mesh.link({element, side});
      sides[element][side] = static_cast<int>(faces.size());
      if (link.element >= 0) sides[link.element][link.side] = sides[element][side];
      Face& face = faces.emplace_back(Face{{element, link.element}, {}, 0, link.boundary >= 0});
      for (int k = 0; k < raised(2, axes - 1); ++k)
        face.corners.at(k) = map_on_side(mesh, {element, side}, lattice_point(axes - 1, 1, k)).at;
      face.size = magnitude(axes == 2 ? face.corners[1] - face.corners[0] : area_vector(mesh, {element, side}));
    }
  }
}

Chunks::Chunks(const CellGraph& fine) : of_cells(fine.size()) {
  std::vector<bool> is_whole(fine.size());
  int count = group_tetrahedra(fine, of_cells, is_whole);
  for (int pairing = 0; pairing < 2; ++pairing) count = pair_groups(fine, of_cells, count, is_whole);
  graph.axes = fine.axes;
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
      graph.faces.push_back({{a, b}, {}, 0, face.is_periodic});
      graph.sides[a].push_back(found->second);
      graph.sides[b].push_back(found->second);
      pieces.emplace_back();
    }
    pieces[found->second].push_back({i, {}});
    graph.faces[found->second].size += face.size;
  }
  for (size_t i = 0; i < pieces.size(); ++i) (fine.axes == 3 ? lay_flat : line_up)(fine, pieces[i], graph.faces[i]);
}

}  // namespace rarefy
