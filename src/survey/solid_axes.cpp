// Lays a velocity grid along a solid. Half-range rules then end where f jumps, and a mirror is exact.
#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "base/vectors.hpp"
#include "survey/direction_choice.hpp"
#include "survey/solid_grid.hpp"

namespace rarefy {
namespace {

struct FlatFaces {
  Point sum;  // of their normals, all to one side, by area
  double weight = 0;
};

bool is_flat(const Mesh& mesh, const ElementSide& side, const Point& normal) {
  for (int corner = 0; corner < 4; ++corner) {
    const Point own = map_on_side(mesh, side, lattice_point(2, 1, corner)).metric(side.side / 2);
    if (magnitude(cross_product(own, normal)) > 1e-6 * magnitude(own)) return false;
  }
  return true;
}

// The normals of the border's flat parts, the weightiest first.
std::vector<Point> flat_normals(const Problem& problem) {
  const Mesh& mesh = *problem.mesh;
  std::map<std::array<long, max_axes>, FlatFaces> by_normal;
  for_each_side(mesh, [&](const ElementSide& side, const Link& link) {
    if (link.boundary < 0) return;
    const Point area = area_vector(mesh, side);
    const Point normal = std::copysign(1.0, dot(area, skew_direction)) * direction_of(area);
    if (!is_flat(mesh, side, normal)) return;
    FlatFaces& own = by_normal[{std::lround(1e4 * normal.x), std::lround(1e4 * normal.y), std::lround(1e4 * normal.z)}];
    own.sum = own.sum + magnitude(area) * normal;
    own.weight += (problem.conditions[link.boundary].type == BoundaryType::specular ? 100 : 1) * magnitude(area);
  });
  std::vector<FlatFaces> all;
  all.reserve(by_normal.size());
  for (const auto& entry : by_normal) all.push_back(entry.second);
  std::stable_sort(all.begin(), all.end(), [](const FlatFaces& a, const FlatFaces& b) {
    return static_cast<float>(a.weight) > static_cast<float>(b.weight);
  });
  std::vector<Point> normals(all.size());
  std::transform(all.begin(), all.end(), normals.begin(), [](const FlatFaces& of) { return direction_of(of.sum); });
  return normals;
}

// Of all rotations with these axes, the least. With `keeps_x`, the first stays x, either way.
Rotation least_rotation(const Point& first, const Point& second, bool keeps_x) {
  const std::array<Point, max_axes> given{first, second, cross_product(first, second)};
  Rotation best;
  double greatest_trace = -HUGE_VAL;
  for (int x = 0; x < (keeps_x ? 2 : 2 * max_axes); ++x) {
    for (int y = 0; y < 2 * max_axes; ++y) {
      const Point along = -outward_sign(x) * given.at(x / 2);
      const Point across = -outward_sign(y) * given.at(y / 2);
      const Point third = cross_product(along, across);
      const double trace = along.x + across.y + third.z;
      if (x / 2 == y / 2 || trace < greatest_trace + 1e-9) continue;
      greatest_trace = trace;
      best = {{along, across, third}};
    }
  }
  for (int entry = 0; entry < max_axes * max_axes; ++entry) {
    if (double& own = best.axes[entry / max_axes][entry % max_axes]; std::abs(own) < 1e-11) own = 0;
  }
  return best;
}

}  // namespace

Rotation solid_axes_for(const Problem& problem) {
  std::vector<Point> normals = flat_normals(problem);
  const Point stream = stream_of(problem);
  const bool is_fast = dot(stream, stream) > problem.initial.state(map_at(*problem.mesh, 0, {}).at).temperature;
  const bool has_lead = is_fast || !normals.empty();
  const Point first = is_fast ? direction_of(stream) : (has_lead ? normals.front() : unit_vector(0));
  const auto square =
      std::find_if(normals.begin(), normals.end(), [&](const Point& of) { return std::abs(dot(of, first)) < 1e-6; });
  const Point second =
      square != normals.end() ? direction_of(*square - dot(*square, first) * first) : perpendicular_to(first);
  return least_rotation(first, second, is_fast);
}

}  // namespace rarefy
