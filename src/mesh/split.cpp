#include "mesh/split.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "mesh/chains.hpp"
#include "mesh/element_map.hpp"
#include "mesh/grid.hpp"
#include "mesh/sheets.hpp"

namespace rarefy {
namespace {

constexpr double layer_share = 0.25;  // of the element that a layer or a ring is cut from
constexpr double sharp_bend = 0.5;    // in radians

// An element's corners are numbered with xi fastest. These are those of each side, as its coordinate rises.
constexpr std::array<std::array<int, 2>, 4> ends_of_side{{{0, 2}, {1, 3}, {0, 1}, {2, 3}}};

// For each item, the first of those that it has been joined to.
class Groups {
 public:
  explicit Groups(size_t items) : first_(items) { std::iota(first_.begin(), first_.end(), 0); }

  void join(int a, int b) {
    const auto [low, high] = std::minmax({first_of(a), first_of(b)});
    first_[high] = low;
  }
  std::vector<int> firsts() {
    for (int& first : first_) first = first_[first];
    return first_;
  }

 private:
  int first_of(int item) {
    while (first_[item] != item) item = first_[item] = first_[first_[item]];
    return item;
  }

  std::vector<int> first_;
};

int corner_at(const ElementSide& side, int end) { return 4 * side.element + ends_of_side.at(side.side).at(end); }
Point place_of_corner(const Mesh& mesh, int corner) {
  return map_at(mesh, corner / 4, lattice_point(2, 1, corner % 4)).at;
}

// (element, corner): the vertex, which is the first of the corners that meet there.
std::vector<int> vertices_of(const Mesh& mesh) {
  Groups corners(mesh.links.size());
  for_each_side(mesh, [&](const ElementSide& side, const Link& link) {
    for (int end = 0; end < 2 && link.element >= 0; ++end) {
      const int facing = are_reversed(side.side, link.side) ? 1 - end : end;
      corners.join(corner_at(side, end), corner_at({link.element, link.side}, facing));
    }
  });
  return corners.firsts();
}

// (element, side): its coordinate at which a side is cut, if it is. Each element has an even number of them.
using Cuts = std::vector<std::optional<double>>;

// Its corners, in the reference square of the element that it is cut from. Its sides keep that one's numbers.
using Piece = std::array<Point, 4>;

std::vector<Piece> pieces_of(const std::optional<double>* cuts) {
  Piece whole;
  for (int k = 0; k < 4; ++k) whole.at(k) = lattice_point(2, 1, k);
  const auto on = [&](int side) {
    return whole.at(ends_of_side.at(side)[0]).with(1 - side / 2, cuts[side].value_or(0));
  };
  const auto count = std::count_if(cuts, cuts + 4, [](const auto& cut) { return cut.has_value(); });
  if (count == 0) return {whole};
  if (count == 4) {
    const Point middle{(on(2).x + on(3).x) / 2, (on(0).y + on(1).y) / 2};
    return {{whole[0], on(2), on(0), middle},
            {on(2), whole[1], middle, on(1)},
            {on(0), middle, whole[2], on(3)},
            {middle, on(1), on(3), whole[3]}};
  }
  if (cuts[0] && cuts[1]) return {{whole[0], whole[1], on(0), on(1)}, {on(0), on(1), whole[2], whole[3]}};
  if (cuts[2] && cuts[3]) return {{whole[0], on(2), whole[2], on(3)}, {on(2), whole[1], on(3), whole[3]}};
  // Two sides meet at a corner. That is cut off, and a diagonal parts the rest.
  const int corner = (cuts[1] ? 1 : 0) + (cuts[3] ? 2 : 0);
  const Point along_x = on(cuts[3] ? 3 : 2);
  const Point along_y = on(cuts[1] ? 1 : 0);
  const Point middle{along_x.x, along_y.y};
  std::vector<Piece> pieces(3, whole);
  pieces[0].at(corner ^ 1) = pieces[1].at(corner) = along_x;
  pieces[0].at(corner ^ 2) = pieces[2].at(corner) = along_y;
  pieces[0].at(corner ^ 3) = pieces[1].at(corner ^ 2) = pieces[2].at(corner ^ 1) = middle;
  return pieces;
}

void add_points(const Mesh& mesh, int element, const Piece& piece, Mesh& fine) {
  for (int k = 0; k < mesh.points_of_element(); ++k) {
    const Point share = lattice_point(2, mesh.degree, k) + Point{0.5, 0.5};
    const Point low = piece[0] + share.x * (piece[1] - piece[0]);
    const Point high = piece[2] + share.x * (piece[3] - piece[2]);
    fine.points.push_back(map_at(mesh, element, low + share.y * (high - low)).at);
  }
}

Mesh cut_up(const Mesh& mesh, const Cuts& cuts) {
  Mesh fine;
  fine.degree = mesh.degree;
  fine.boundary_names = mesh.boundary_names;
  fine.is_axisymmetric = mesh.is_axisymmetric;
  std::vector<std::array<int, 2>> behind(mesh.links.size());  // (element, side): the pieces at its two ends
  for (int element = 0; element < mesh.elements(); ++element) {
    std::map<std::array<double, 2>, ElementSide> inner;  // by their middles
    for (const Piece& piece : pieces_of(&cuts[size_t{4} * element])) {
      const int number = fine.elements();
      fine.links.resize(fine.links.size() + 4);
      add_points(mesh, element, piece, fine);
      for (int side = 0; side < 4; ++side) {
        const Point& from = piece.at(ends_of_side.at(side)[0]);
        const Point& to = piece.at(ends_of_side.at(side)[1]);
        if (from[side / 2] == side % 2 - 0.5 && to[side / 2] == from[side / 2]) {
          if (from[1 - side / 2] == -0.5) behind[4 * element + side][0] = number;
          if (to[1 - side / 2] == 0.5) behind[4 * element + side][1] = number;
        } else if (const auto [other, is_new] =
                       inner.try_emplace({from.x + to.x, from.y + to.y}, ElementSide{number, side});
                   !is_new) {
          fine.link({number, side}) = {other->second.element, other->second.side};
          fine.link(other->second) = {number, side};
        }
      }
    }
  }
  for_each_side(mesh, [&](const ElementSide& side, const Link& link) {
    for (const int end : {0, 1}) {
      Link& outer = fine.link({behind[4 * side.element + side.side].at(end), side.side}) = link;
      if (link.element < 0) continue;
      outer.element = behind[4 * link.element + link.side].at(are_reversed(side.side, link.side) ? 1 - end : end);
    }
  });
  return fine;
}

Mesh halved(const Mesh& mesh, const std::vector<int>& rows) {
  const std::set<int> chosen(rows.begin(), rows.end());
  SheetCuts cuts;
  for (const int sheet : Sheets(mesh).of) cuts.push_back(chosen.count(sheet) > 0 ? std::optional(0.0) : std::nullopt);
  return cut_sheets(mesh, cuts);
}

// Each sheet that lies along one of these boundaries is cut near it. One that has them on both sides is halved.
Mesh with_layers(const Mesh& mesh, const std::vector<int>& boundaries) {
  const Sheets sheets(mesh);
  std::map<int, double> places;
  for_each_side(mesh, [&](const ElementSide& side, const Link& link) {
    if (std::count(boundaries.begin(), boundaries.end(), link.boundary) == 0) return;
    const int entry = side.element * mesh.axes + side.side / 2;
    const double place = sheets.direction[entry] * outward_sign(side.side) * (0.5 - layer_share);
    if (double& own = places.try_emplace(sheets.of[entry], place).first->second; own != place) own = 0;
  });
  SheetCuts cuts(sheets.of.size());
  for (size_t entry = 0; entry < cuts.size(); ++entry) {
    if (const auto found = places.find(sheets.of[entry]); found != places.end())
      cuts[entry] = sheets.direction[entry] * found->second;
  }
  return cut_sheets(mesh, cuts);
}

// Parts the vertices of these corners from the rest, by a cut in each side that leads away from one. With `apart`, a
// vertex next to an earlier one is left out, or the side between them would stay whole.
Cuts enclosing(const Mesh& mesh, const std::vector<int>& corners, bool apart) {
  const std::vector<int> vertices = vertices_of(mesh);
  std::vector<bool> is_inside(vertices.size());
  for (const int corner : corners) is_inside[vertices[corner]] = true;
  for_each_side(mesh, [&](const ElementSide& side, const Link& /*link*/) {
    const auto [first, second] = std::minmax({vertices[corner_at(side, 0)], vertices[corner_at(side, 1)]});
    if (apart && is_inside[first] && first != second) is_inside[second] = false;
  });
  Cuts cuts(mesh.links.size());
  for_each_side(mesh, [&](const ElementSide& side, const Link& /*link*/) {
    const bool starts_inside = is_inside[vertices[corner_at(side, 0)]];
    if (starts_inside != is_inside[vertices[corner_at(side, 1)]])
      cuts[4 * side.element + side.side] = starts_inside ? layer_share - 0.5 : 0.5 - layer_share;
  });
  return cuts;
}

Mesh split_drawing(Mesh mesh, const Splits& splits) {
  const double round_off = 1e-14 * (magnitude(mesh.low) + magnitude(mesh.high));
  mesh = halved(mesh, splits.rows);
  if (mesh.axes == 3) return with_layers(mesh, splits.layers);

  std::vector<int> corners;
  for (int corner = 0; corner < 4 * mesh.elements() && !splits.corners.empty(); ++corner) {
    const Point at = place_of_corner(mesh, corner);
    const auto is_here = [&](const Point& other) { return magnitude(other - at) <= round_off; };
    if (std::any_of(splits.corners.begin(), splits.corners.end(), is_here)) corners.push_back(corner);
  }
  mesh = cut_up(mesh, enclosing(mesh, corners, true));

  corners.clear();
  for_each_side(mesh, [&](const ElementSide& side, const Link& link) {
    if (std::count(splits.layers.begin(), splits.layers.end(), link.boundary) > 0)
      corners.insert(corners.end(), {corner_at(side, 0), corner_at(side, 1)});
  });
  return cut_up(mesh, enclosing(mesh, corners, false));
}

Mesh split_grid(const Mesh& mesh, const Splits& splits) {
  std::vector<std::vector<double>> edges(mesh.edges.begin(), mesh.edges.begin() + mesh.axes);
  for (const int row : splits.rows) {
    const int axis = row % mesh.axes;
    const double* edge = &mesh.edges.at(axis)[mesh.position(row / mesh.axes, axis)];
    edges[axis].push_back((edge[0] + edge[1]) / 2);
  }
  for (std::vector<double>& along : edges) std::sort(along.begin(), along.end());
  for (const int side : splits.layers) {
    std::vector<double>& along = edges[side / 2];
    const auto inner = side % 2 == 0 ? along.begin() + 1 : along.end() - 1;
    along.insert(inner, inner[-1] + (side % 2 == 0 ? layer_share : 1 - layer_share) * (inner[0] - inner[-1]));
  }
  std::array<bool, max_axes> periodic{};
  for (int axis = 0; axis < mesh.axes; ++axis) periodic.at(axis) = mesh.link({0, 2 * axis}).element >= 0;
  Mesh fine = grid_mesh(edges, periodic);
  fine.is_axisymmetric = mesh.is_axisymmetric;
  return fine;
}

}  // namespace

std::vector<Corner> corners_of(const Mesh& mesh) {
  if (mesh.is_grid() || mesh.axes == 3) return {};
  const std::vector<int> vertices = vertices_of(mesh);
  std::map<int, std::vector<std::pair<int, Point>>> meeting;  // by vertex: each side's boundary and direction
  for (const ElementSide& side : mesh.border) {
    for (const int end : {0, 1}) {
      const Point tangent = tangent_along(mesh, side, runs_anticlockwise(side.side) ? end - 0.5 : 0.5 - end);
      meeting[vertices[corner_at(side, end)]].emplace_back(mesh.link(side).boundary, tangent);
    }
  }
  std::map<int, Corner> found;
  for (const auto& [vertex, sides] : meeting) {
    const Point at = place_of_corner(mesh, vertex);
    const double bend = angle_between(sides.front().second, sides.back().second);
    const bool is_round_nose = mesh.is_axisymmetric && at.y < 1e-12 * mesh.high.y && std::abs(std::cos(bend)) < 0.1;
    if ((sides.front().first != sides.back().first || bend > sharp_bend) && !is_round_nose) found[vertex].at = at;
  }
  for (int corner = 0; corner < 4 * mesh.elements(); ++corner) {
    if (const auto own = found.find(vertices[corner]); own != found.end()) own->second.elements.push_back(corner / 4);
  }
  std::vector<Corner> corners;
  corners.reserve(found.size());
  for (const auto& entry : found) corners.push_back(entry.second);
  return corners;
}

Mesh split(const Mesh& mesh, const Splits& splits) {
  Mesh fine = mesh.is_grid() ? split_grid(mesh, splits) : split_drawing(mesh, splits);
  fine.finish();
  return fine;
}

}  // namespace rarefy
