#include "mesh/boundaries.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "mesh/nodes.hpp"
#include "model/errors.hpp"

namespace rarefy {
namespace {

// A boundary's sides, sorted by their middles along a direction that no drawing is likely to be square to.
struct SortedSides {
  std::vector<std::pair<double, ElementSide>> sides;
  Point centre;

  static double key(const Point& at) { return dot(at, {0.8137976813, 0.5811481170}); }

  SortedSides(const Mesh& mesh, int boundary) {
    for (int element = 0; element < mesh.elements(); ++element) {
      for (int side = 0; side < mesh.sides(); ++side) {
        if (mesh.link({element, side}).boundary != boundary) continue;
        const Point middle = map_on_side(mesh, {element, side}, 0).at;
        sides.push_back({key(middle), {element, side}});
        centre = centre + middle;
      }
    }
    centre = 1.0 / std::max<size_t>(sides.size(), 1) * centre;
    std::sort(sides.begin(), sides.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  }
};

// The index in Mesh::points of a side's m-th point.
size_t point_on(const Mesh& mesh, const ElementSide& face, int m) {
  const int across = face.side % 2 * mesh.degree;
  return size_t{1} * face.element * mesh.points_of_element() +
         (face.side < 2 ? m * (mesh.degree + 1) + across : across * (mesh.degree + 1) + m);
}

Point tangent_of(const Mesh& mesh, const ElementSide& face, double anticlockwise) {
  const double sign = runs_anticlockwise(face.side) ? 1 : -1;
  return sign * map_on_side(mesh, face, sign * anticlockwise).tangent.at(1 - face.side / 2);
}

double angle_between(const Point& a, const Point& b) { return std::abs(std::atan2(cross(a, b), dot(a, b))); }

}  // namespace

std::vector<size_t> mark_boundaries(Drawing& drawing, const std::set<std::string>& chosen) {
  Mesh& mesh = drawing.mesh;
  std::vector<std::pair<const Drawing::Curve*, int>> marked;
  for (const Drawing::Curve& curve : drawing.curves) {
    if (chosen.count(curve.name) == 0) continue;
    marked.emplace_back(&curve, static_cast<int>(marked.size()));
    mesh.boundary_names.push_back(curve.name);
  }
  std::stable_sort(marked.begin(), marked.end(),
                   [](const auto& a, const auto& b) { return a.first->sides.size() > b.first->sides.size(); });
  for (const auto& [curve, boundary] : marked) {
    for (const ElementSide& side : curve->sides) mesh.link(side) = {-1, 0, boundary};
  }
  const auto is_open = [&](const ElementSide& side) {
    return mesh.link(side).element < 0 && mesh.link(side).boundary < 0;
  };
  std::vector<size_t> open;
  for (size_t i = 0; i < drawing.curves.size(); ++i) {
    if (std::any_of(drawing.curves[i].sides.begin(), drawing.curves[i].sides.end(), is_open)) open.push_back(i);
  }
  return open;
}

void join_periodic(Mesh& mesh, int first, int second) {
  const SortedSides here(mesh, first);
  const SortedSides there(mesh, second);
  const auto refuse = [&](const std::string& cause) {
    throw InputError(fmt::format(
        "{}. One must be the other moved, without turning, and meshed alike: tie them with Gmsh's Periodic Curve",
        cause));
  };
  if (here.sides.size() != there.sides.size()) {
    refuse(fmt::format("{} has {} faces, and {} has {}", mesh.boundary_names[first], here.sides.size(),
                       mesh.boundary_names[second], there.sides.size()));
  }
  const Point shift = there.centre - here.centre;

  // Gmsh's copies of a curve differ in the last digits. Moving them to the exact places keeps the two faces equal.
  std::map<std::pair<double, double>, Point> moved;
  for (const auto& entry : here.sides) {
    const ElementSide face = entry.second;
    const double tolerance = 1e-5 * magnitude(map_on_side(mesh, face, 0.5).at - map_on_side(mesh, face, -0.5).at);
    const auto each_pair = [&](const ElementSide& other, const auto& visit) {
      for (int m = 0; m <= mesh.degree; ++m) {
        visit(mesh.points[point_on(mesh, face, m)] + shift,
              mesh.points[point_on(mesh, other, are_reversed(face.side, other.side) ? mesh.degree - m : m)]);
      }
    };
    const double key = entry.first + SortedSides::key(shift);
    auto other = std::partition_point(there.sides.begin(), there.sides.end(),
                                      [&](const auto& side) { return side.first < key - tolerance; });
    for (;; ++other) {
      if (other == there.sides.end() || other->first > key + tolerance) {
        refuse(fmt::format("the face of {} at {} has no match on {}", mesh.boundary_names[first],
                           describe_point(2, map_on_side(mesh, face, 0).at), mesh.boundary_names[second]));
      }
      bool matches = mesh.link(other->second).element < 0;
      each_pair(other->second,
                [&](const Point& a, const Point& b) { matches = matches && magnitude(a - b) < tolerance; });
      if (matches) break;
    }
    each_pair(other->second, [&](const Point& exact, const Point& given) {
      moved.try_emplace({given.x, given.y}, exact);
    });
    mesh.link(face) = {other->second.element, other->second.side, first};
    mesh.link(other->second) = {face.element, face.side, second};
  }
  for (Point& point : mesh.points) {
    if (const auto found = moved.find({point.x, point.y}); found != moved.end()) point = found->second;
  }
}

std::vector<bool> find_faceted_curves(const Mesh& mesh) {
  constexpr double degree = M_PI / 180;
  const auto is_straight = [&](const ElementSide& face) {
    return angle_between(tangent_of(mesh, face, -0.5), tangent_of(mesh, face, 0.5)) < 1e-6;
  };
  std::vector<bool> faceted(mesh.boundary_names.size());
  int gentle_bends = 0;  // in a row, with nothing between them but straight joints
  for (size_t i = 0; i + 1 < mesh.border.size(); ++i) {
    const ElementSide& face = mesh.border[i];
    const ElementSide& next = mesh.border[i + 1];
    const int boundary = mesh.link(face).boundary;
    const double bend = angle_between(tangent_of(mesh, face, 0.5), tangent_of(mesh, next, -0.5));
    if (mesh.link(next).boundary != boundary || !is_straight(face) || bend > 46 * degree) {
      gentle_bends = 0;
    } else if (bend > 0.5 * degree && ++gentle_bends >= 3) {
      faceted[boundary] = true;
    }
  }
  return faceted;
}

}  // namespace rarefy
