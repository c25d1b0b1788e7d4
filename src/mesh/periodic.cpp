#include "mesh/periodic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/errors.hpp"
#include "mesh/chains.hpp"
#include "mesh/covering.hpp"
#include "mesh/nodes.hpp"
#include "mesh/patches.hpp"

namespace rarefy {
namespace {

// A boundary's sides, sorted by their middles along a direction that no drawing is likely to be square to.
struct SortedSides {
  std::vector<std::pair<double, ElementSide>> sides;
  Point centre;

  static double key(const Point& at) { return dot(at, skew_direction); }

  SortedSides(const Mesh& mesh, const Chain& given) {
    for (const ElementSide& side : given) {
      const Point middle = map_on_side(mesh, side, 0).at;
      sides.emplace_back(key(middle), side);
      centre = centre + middle;
    }
    centre = 1.0 / std::max<size_t>(sides.size(), 1) * centre;
    std::sort(sides.begin(), sides.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  }
};

const Point& point_on(const Mesh& mesh, const ElementSide& face, int m) {
  return mesh.points[size_t{1} * face.element * mesh.points_of_element() + point_on_side(mesh.degree, face.side, m)];
}

// The ways in which two sides may meet.
std::vector<Orientation> orientations_between(const Mesh& mesh, const ElementSide& a, const ElementSide& b) {
  if (mesh.axes < 3) return {{are_reversed(a.side, b.side) ? 1 : 0}};
  std::vector<Orientation> all(Orientation::count);
  for (int bits = 0; bits < Orientation::count; ++bits) all[bits] = {bits};
  return all;
}

void join_sides(Mesh& mesh, int first, const Chain& of_first, int second, const Chain& of_second) {
  const SortedSides here(mesh, of_first);
  const SortedSides there(mesh, of_second);
  const auto refuse = [&](const std::string& cause) {
    throw InputError(fmt::format(
        "{}. One must be the other moved, without turning, and meshed alike: tie them with Gmsh's Periodic {}", cause,
        mesh.axes == 3 ? "Surface" : "Curve"));
  };
  if (here.sides.size() != there.sides.size()) {
    refuse(fmt::format("the two sides have unlike numbers of faces: {} on {}, and {} on {}", here.sides.size(),
                       mesh.boundary_names[first], there.sides.size(),
                       first == second ? "its other half" : mesh.boundary_names[second]));
  }
  const Point shift = there.centre - here.centre;

  // Gmsh's copies of a curve differ in the last digits. Moving them to the exact places keeps the two faces equal.
  std::map<std::array<double, max_axes>, Point> moved;
  for (const auto& entry : here.sides) {
    const ElementSide face = entry.second;
    const double tolerance = 1e-5 * magnitude(map_on_side(mesh, face, 0.5).at - map_on_side(mesh, face, -0.5).at);
    Orientation orientation;
    const auto each_pair = [&](const ElementSide& other, const auto& visit) {
      for (int m = 0; m < raised(mesh.degree + 1, mesh.axes - 1); ++m)
        visit(point_on(mesh, face, m) + shift, point_on(mesh, other, orientation(m, mesh.degree + 1)));
    };
    const double key = entry.first + SortedSides::key(shift);
    auto other = std::partition_point(there.sides.begin(), there.sides.end(),
                                      [&](const auto& side) { return side.first < key - tolerance; });
    for (;; ++other) {
      if (other == there.sides.end() || other->first > key + tolerance) {
        refuse(fmt::format("the face of {} at {} has no match on {}", mesh.boundary_names[first],
                           describe_point(mesh.axes, map_on_side(mesh, face, 0).at), mesh.boundary_names[second]));
      }
      const auto matches = [&](const Orientation& tried) {
        orientation = tried;
        bool all = mesh.link(other->second).element < 0;
        each_pair(other->second, [&](const Point& a, const Point& b) { all = all && magnitude(a - b) < tolerance; });
        return all;
      };
      const std::vector<Orientation> ways = orientations_between(mesh, face, other->second);
      if (std::any_of(ways.begin(), ways.end(), matches)) break;
    }
    each_pair(other->second, [&](const Point& exact, const Point& given) {
      moved.try_emplace({given.x, given.y, given.z}, exact);
    });
    connect(mesh, face, other->second, mesh.axes == 3 ? orientation : Orientation{});
  }
  for (Point& point : mesh.points) {
    if (const auto found = moved.find({point.x, point.y, point.z}); found != moved.end()) point = found->second;
  }
}

Chain sides_of_boundary(const Mesh& mesh, int boundary) {
  Chain sides;
  for (int element = 0; element < mesh.elements(); ++element) {
    for (int side = 0; side < mesh.sides(); ++side) {
      if (mesh.link({element, side}).boundary == boundary) sides.push_back({element, side});
    }
  }
  return sides;
}

// A closed border, as of a box that is periodic both ways, falls apart at its corners.
std::vector<Chain> stretches_of(const Mesh& mesh, int boundary) {
  std::vector<Chain> stretches;
  for (Chain chain : chains_of(mesh, sides_of_boundary(mesh, boundary))) {
    const auto is_corner = [&](const ElementSide& before, const ElementSide& after) {
      return angle_between(tangent_along(mesh, before, 0.5), tangent_along(mesh, after, -0.5)) > 0.5;
    };
    const double gap = magnitude(place_along(mesh, chain.back(), 0.5) - place_along(mesh, chain.front(), -0.5));
    const auto corner = std::adjacent_find(chain.begin(), chain.end(), is_corner);
    if (gap > 1e-6 * magnitude(tangent_along(mesh, chain.front(), 0)) || corner == chain.end()) {
      stretches.push_back(chain);
      continue;
    }
    std::rotate(chain.begin(), corner + 1, chain.end());
    for (size_t i = 0; i < chain.size(); ++i) {
      if (i == 0 || is_corner(chain[i - 1], chain[i])) stretches.emplace_back();
      stretches.back().push_back(chain[i]);
    }
  }
  return stretches;
}

// A stretch's partner runs the opposite way. Among several, it is the one most squarely across.
void join_stretches(Mesh& mesh, int boundary) {
  std::vector<Chain> left = stretches_of(mesh, boundary);
  const auto start = [&](const Chain& of) { return place_along(mesh, of.front(), -0.5); };
  const auto end = [&](const Chain& of) { return place_along(mesh, of.back(), 0.5); };
  while (!left.empty()) {
    const Chain own = left.back();
    left.pop_back();
    const Point chord = end(own) - start(own);
    const auto offset = [&](const Chain& other) {
      const bool is_opposite = magnitude(chord + end(other) - start(other)) < 1e-5 * magnitude(chord);
      return is_opposite ? std::abs(dot(chord, end(other) - start(own))) : HUGE_VAL;
    };
    const auto partner = std::min_element(left.begin(), left.end(),
                                          [&](const Chain& a, const Chain& b) { return offset(a) < offset(b); });
    if (partner == left.end() || offset(*partner) == HUGE_VAL) {
      throw InputError(fmt::format(
          "missing, and the part of {} from {} to {} has no like part opposite. Name the curve that this one joins",
          mesh.boundary_names[boundary], describe_point(2, start(own)), describe_point(2, end(own))));
    }
    join_sides(mesh, boundary, own, boundary, *partner);
    left.erase(partner);
  }
}

// Likewise, a patch's partner faces the opposite way.
void join_patches(Mesh& mesh, int boundary) {
  std::vector<Patch> left = patches_of(mesh, sides_of_boundary(mesh, boundary), 0.5);
  while (!left.empty()) {
    const Patch own = left.back();
    left.pop_back();
    const PatchMeasures here(mesh, own);
    const auto offset = [&](const Patch& other) {
      const PatchMeasures there(mesh, other);
      const bool is_opposite = magnitude(here.area_vector + there.area_vector) < 1e-3 * here.area;
      return is_opposite ? magnitude(cross_product(here.area_vector, there.middle - here.middle)) : HUGE_VAL;
    };
    const auto partner = std::min_element(left.begin(), left.end(),
                                          [&](const Patch& a, const Patch& b) { return offset(a) < offset(b); });
    if (partner == left.end() || offset(*partner) == HUGE_VAL) {
      throw InputError(fmt::format(
          "missing, and the part of {} about {} has no like part opposite. Name the surface that this one joins",
          mesh.boundary_names[boundary], describe_point(3, here.middle)));
    }
    join_sides(mesh, boundary, own, boundary, *partner);
    left.erase(partner);
  }
}

// Each cell has worked out its own copy of a point. They must be one, to move together.
void merge_copies(std::vector<Point>& points) {
  const auto [low, high] = box_around(points.data(), points.size());
  const std::vector<int> firsts = first_alike(points, 1e-14 * (magnitude(low) + magnitude(high)));
  for (size_t i = 0; i < points.size(); ++i) points[i] = points[firsts[i]];
}

}  // namespace

void join_periodic(Mesh& mesh, int first, int second) {
  if (mesh.axes == 3) merge_copies(mesh.points);
  if (first == second) return mesh.axes == 3 ? join_patches(mesh, first) : join_stretches(mesh, first);
  join_sides(mesh, first, sides_of_boundary(mesh, first), second, sides_of_boundary(mesh, second));
}

}  // namespace rarefy
