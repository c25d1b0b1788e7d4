#include "solver/space/outflows.hpp"

#include <algorithm>

#include "kernels/limiters/tvb_limiter.hpp"

namespace rarefy {
namespace {

using kernels::Primitive;

double pressure_of(const Primitive& w) { return w.density * w.temperature; }

// The initial gas between two points.
struct Stretch {
  Stretch(const Setup& setup, const Point& from, const Point& to)
      : a(setup.initial_state(from)),
        b(setup.initial_state(to)),
        step(to - from),
        weight(0.5 * (a.density + b.density) * dot(step, {setup.gas.force[0], setup.gas.force[1]})),
        unbalanced(std::abs(b.density * b.temperature - a.density * a.temperature - weight)) {}

  GasState a, b;
  Point step;
  double weight;      // the rise in pressure that would hold it against the force
  double unbalanced;  // by how much the pressure misses that
};

// The relative strength of the waves that start in it.
double imbalance(const Stretch& of) {
  const auto& [a, b, step, weight, unbalanced] = of;
  const double pressures = a.density * a.temperature + b.density * b.temperature;
  const double closing = dot(step, {a.velocity_x - b.velocity_x, a.velocity_y - b.velocity_y}) / magnitude(step);
  return 2 * unbalanced / pressures + std::abs(closing) * std::sqrt((a.density + b.density) / pressures);
}

// Whether the initial gas falls through the boundary under the force.
bool falls_through(const Setup& setup, const FacePoint& point) {
  const Point inside = map_at(*setup.mesh, point.element, {}).at;
  const Stretch last(setup, point.at + dot(inside - point.at, point.normal) * point.normal, point.at);
  return last.weight != 0 && last.unbalanced > 0.25 * std::abs(last.weight);
}

}  // namespace

std::vector<bool> are_restless(const Setup& setup, const std::vector<FacePoint>& border, const Partition& partition,
                               const Ranks& ranks) {
  std::vector<bool> found(setup.boundaries.size());
  if (setup.is_steady || !setup.initial_state || !setup.has_boundary(BoundaryType::outflow)) return found;
  const Mesh& mesh = *setup.mesh;
  const auto across = [&](int element, int side) {
    const Link& link = mesh.link({element, side});
    return link.boundary < 0 ? imbalance({setup, map_at(mesh, element, {}).at, map_at(mesh, link.element, {}).at}) : 0;
  };
  double anywhere = 0;
  for (size_t i = 0; mesh.axes > 1 && i < partition.own().size(); ++i) {
    for (int side = 0; side < mesh.sides(); ++side) anywhere = std::max(anywhere, across(partition.own()[i], side));
  }
  const double weak = std::max(0.25 * ranks.max(anywhere), 1e-7);
  for (const FacePoint& point : border) {
    if (setup.boundary(point).type != BoundaryType::outflow) continue;
    const int beside = 2 * (1 - point.axis());
    if (falls_through(setup, point) ||
        (mesh.axes > 1 && std::max(across(point.element, beside), across(point.element, beside + 1)) > weak))
      found[point.boundary] = true;
  }
  return found;
}

OutflowCoupling::OutflowCoupling(const Setup& setup, const kernels::Gas& gas, const std::vector<FacePoint>& border,
                                 std::vector<int> points, const std::vector<kernels::Condition>& conditions)
    : Coupling(setup, gas, border, std::move(points)),
      conditions_(conditions),
      basis_(setup.nodes),
      depths_(border.size()) {
  const NodalMesh nodal = setup.nodal();
  for (const int point : this->points()) depths_[point] = depth_at(nodal, border[point]);
}

// At about the rate at which sound runs along the boundary.
double OutflowCoupling::own_part(int point, const kernels::LineOfU& line) const {
  const double unevenness = pressure_of(gas().primitive(line.mean)) - pressure_of(conditions_[point].gas);
  return -std::min(0.25 * depths_[point] / area(), 0.5) * unevenness;
}

double OutflowCoupling::shared_part(const Lines& lines) const {
  const auto mach = [&](int point) {
    const Primitive mean = facing(point, lines[point].mean);
    return mean.ux / gas().sound_speed(mean);
  };
  const auto held = [&](int point) {
    return kernels::subsonic_share(mach(point)) *
           kernels::entering_wave(gas(), facing(point, lines[point].mean), conditions_[point].gas);
  };
  return kernels::subsonic_share(mean_of(mach)) * mean_of(held) + Coupling::shared_part(lines);
}

// A Condition holds its own wave in each stage, so its level is what that lacks.
void OutflowCoupling::set_levels(const Lines& lines, bool is_marching, std::vector<double>& levels) const {
  Coupling::set_levels(lines, is_marching, levels);
  const auto eddy = [&](int point) { return is_marching ? eddy_wave(point, lines) : 0; };
  const double mean_eddy = mean_of(eddy);
  for (const int point : points()) {
    levels[point] += eddy(point) - mean_eddy -
                     kernels::entering_wave(gas(), facing(point, lines[point].mean), conditions_[point].gas);
  }
}

// In an eddy, the outward speed grows as fast as the flow along the boundary converges, and the pressure as the flow
// turns. Sound does neither. So that much of their growth from the mean to the trace goes on outside.
double OutflowCoupling::eddy_wave(int point, const Lines& lines) const {
  const FacePoint& at = place(point);
  const int first = point - at.line;
  const Point tangent{-at.normal.y, at.normal.x};
  Point rise;      // of the velocity, with the place in the face
  double run = 0;  // of the distance
  for (int m = 0; m < basis_.size(); ++m) {
    const Primitive w = gas().primitive(lines[first + m].trace);
    rise = rise + basis_.slope(m, at.line) * Point{w.ux, w.uy};
    run += basis_.slope(m, at.line) * dot(tangent, place(first + m).at);
  }
  if (run == 0) return 0;
  const Point change = 0.5 * depths_[point] / run * rise;  // along the boundary, over as far as the mean lies behind it
  const Primitive mean = gas().primitive(lines[point].mean);
  const Primitive trace = gas().primitive(lines[point].trace);
  const Primitive stream = facing_at(*setup().mesh, at).back(conditions_[point].gas);
  const Point swirl{0.5 * (mean.ux + trace.ux) - stream.ux, 0.5 * (mean.uy + trace.uy) - stream.uy};
  const auto common = [](double a, double b) { return kernels::tvb_minmod(a, b, b, 0); };
  const double speed = common(dot(at.normal, {trace.ux - mean.ux, trace.uy - mean.uy}), -dot(tangent, change));
  const double turning = -mean.density * (dot(swirl, at.normal) * speed + dot(swirl, tangent) * dot(at.normal, change));
  return 0.5 *
         (common(pressure_of(trace) - pressure_of(mean), turning) - mean.density * gas().sound_speed(mean) * speed);
}

}  // namespace rarefy
