#include "mesh/axis.hpp"

#include <algorithm>

#include "mesh/element_map.hpp"

namespace rarefy {

std::optional<Point> settle_on_axis(Mesh& mesh) {
  const auto [low, high] = box_around(mesh.points.data(), mesh.points.size());
  // A CAD kernel leaves about 1e-10 of the drawing's size. No node of a sound mesh is as near, unless it is very
  // slender.
  const double tolerance = std::min(1e-9 * magnitude(high - low), 1e-7 * (high.y - low.y));
  for (Point& point : mesh.points) {
    if (std::abs(point.y) <= tolerance) point.y = 0;
  }
  if (low.y >= -tolerance) return std::nullopt;
  return *std::min_element(mesh.points.begin(), mesh.points.end(),
                           [](const Point& a, const Point& b) { return a.y < b.y; });
}

bool lies_on_axis(const Mesh& mesh, const ElementSide& side) {
  const auto radius = [&](double along) { return map_on_side(mesh, side, along).at.y; };
  return radius(-0.5) == 0 && radius(0) == 0 && radius(0.5) == 0;
}

std::set<std::string> set_axis_apart(Drawing& drawing) {
  const auto is_off_axis = [&](const ElementSide& side) { return !lies_on_axis(drawing.mesh, side); };
  std::set<std::string> names;
  std::set<std::pair<int, int>> given_up;
  for (Drawing::Group& curve : drawing.groups) {
    const auto on_axis = std::stable_partition(curve.sides.begin(), curve.sides.end(), is_off_axis);
    if (on_axis == curve.sides.begin()) {
      names.insert(curve.name);
      continue;
    }
    for (auto side = on_axis; side != curve.sides.end(); ++side) given_up.emplace(side->element, side->side);
    curve.sides.erase(on_axis, curve.sides.end());
  }
  for (const Drawing::Group& curve : drawing.groups) {
    for (const ElementSide& side : curve.sides) given_up.erase({side.element, side.side});
  }
  if (given_up.empty()) return names;

  Drawing::Group axis{"axis", {}};
  const auto has_its_name = [&](const Drawing::Group& curve) { return curve.name == axis.name; };
  while (std::any_of(drawing.groups.begin(), drawing.groups.end(), has_its_name)) axis.name += '_';
  for (const auto& [element, side] : given_up) axis.sides.push_back({element, side});
  names.insert(drawing.groups.emplace_back(axis).name);
  return names;
}

std::set<std::string> boundaries_on_axis(const Mesh& mesh) {
  std::set<std::string> names;
  for (const ElementSide& side : mesh.border) {
    if (lies_on_axis(mesh, side)) names.insert(mesh.boundary_names[mesh.link(side).boundary]);
  }
  return names;
}

bool joins_two_radii(const Mesh& mesh) {
  for (int element = 0; element < mesh.elements(); ++element) {
    for (int side = 0; side < mesh.sides(); ++side) {
      const Link& link = mesh.link({element, side});
      if (link.element < 0 || link.boundary < 0) continue;
      const double own = map_on_side(mesh, {element, side}, 0).at.y;
      if (std::abs(map_on_side(mesh, {link.element, link.side}, 0).at.y - own) > 1e-7 * own) return true;
    }
  }
  return false;
}

}  // namespace rarefy
