#include "solver/space/outflows.hpp"

#include <algorithm>

#include "kernels/limiters/tvb_limiter.hpp"
#include "solver/space/geometry.hpp"

namespace rarefy {
namespace {

using kernels::Primitive;

double pressure_of(const Primitive& w) { return w.density * w.temperature; }

// The relative strength of the waves that start between two points of the initial gas.
double imbalance(const Setup& setup, const Point& from, const Point& to) {
  const GasState a = setup.initial_state(from);
  const GasState b = setup.initial_state(to);
  const Point step = to - from;
  const double pressures = a.density * a.temperature + b.density * b.temperature;
  const double weight = 0.5 * (a.density + b.density) * dot(step, {setup.gas.force[0], setup.gas.force[1]});
  const double closing = dot(step, {a.velocity_x - b.velocity_x, a.velocity_y - b.velocity_y}) / magnitude(step);
  return 2 * std::abs(b.density * b.temperature - a.density * a.temperature - weight) / pressures +
         std::abs(closing) * std::sqrt((a.density + b.density) / pressures);
}

// Whether the initial gas falls through the boundary under the force.
bool falls_through(const Setup& setup, const FacePoint& point) {
  const Point inside = map_at(*setup.mesh, point.element, {}).at;
  const Point before = point.at + dot(inside - point.at, point.normal) * point.normal;
  const GasState a = setup.initial_state(before);
  const GasState b = setup.initial_state(point.at);
  const double weight = 0.5 * (a.density + b.density) * dot(point.at - before, {setup.gas.force[0], setup.gas.force[1]});
  return weight != 0 && std::abs(b.density * b.temperature - a.density * a.temperature - weight) > 0.25 * std::abs(weight);
}

// (boundary): whether the initial gas beyond an outflow would change by itself. It may fall; or the waves that start
// along the boundary are not far weaker than those that start anywhere.
std::vector<bool> are_restless(const Setup& setup, const std::vector<FacePoint>& border, const Partition& partition,
                               const Ranks& ranks) {
  std::vector<bool> found(setup.boundaries.size());
  if (setup.is_steady || !setup.initial_state || !setup.has_boundary(BoundaryType::outflow)) return found;
  const Mesh& mesh = *setup.mesh;
  const auto across = [&](int element, int side) {
    const Link& link = mesh.link({element, side});
    return link.boundary < 0 ? imbalance(setup, map_at(mesh, element, {}).at, map_at(mesh, link.element, {}).at) : 0;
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

}  // namespace

Outflows::Outflows(const Setup& setup, const kernels::Gas& gas, const std::vector<FacePoint>& border,
                   const std::vector<kernels::Condition>& conditions, const Partition& partition, const Ranks& ranks)
    : setup_(setup),
      gas_(gas),
      border_(border),
      conditions_(conditions),
      nodal_(setup.nodal()),
      basis_(setup.nodes),
      holds_(border.size()),
      shares_(border.size()),
      depths_(border.size()),
      returns_(border.size()) {
  const std::vector<bool> is_restless = are_restless(setup, border, partition, ranks);
  std::vector<Group> groups(is_restless.size());
  for (int i = 0; i < static_cast<int>(border.size()); ++i) {
    const Primitive& beyond = conditions[i].gas;
    holds_[i] = conditions[i].law == kernels::Law::outflow && !is_restless[border[i].boundary] &&
                beyond.ux < gas.sound_speed(beyond);
    if (holds_[i] && setup.axes() > 1) groups[border[i].boundary].push_back(i);
  }
  for (Group& group : groups) {
    double area = 0;
    for (const int i : group) area += border[i].weight;
    for (const int i : group) {
      shares_[i] = border[i].weight / area;
      depths_[i] = depth_at(nodal_, border[i]);
      returns_[i] = std::min(0.5, 0.25 * depths_[i] / area);
    }
    if (!group.empty()) groups_.push_back(std::move(group));
  }
}

Primitive Outflows::facing(int point, const kernels::Conserved& U) const {
  return facing_at(*setup_.mesh, border_[point])(gas_.primitive(U));
}

double Outflows::own_part(int point, const Primitive& mean) const {
  if (!holds(point)) return 0;
  if (!are_coupled()) return kernels::entering_wave(gas_, mean, conditions_[point].gas);
  return returns_[point] * (pressure_of(conditions_[point].gas) - pressure_of(mean));
}

double Outflows::shared_part(const Group& group, const std::vector<kernels::LineOfU>& lines) const {
  double mean_mach = 0;
  double held = 0;
  double own = 0;
  for (const int i : group) {
    const Primitive mean = facing(i, lines[i].mean);
    const double mach = mean.ux / gas_.sound_speed(mean);
    mean_mach += shares_[i] * mach;
    held += shares_[i] * kernels::subsonic_share(mach) * kernels::entering_wave(gas_, mean, conditions_[i].gas);
    own += shares_[i] * own_part(i, mean);
  }
  return kernels::subsonic_share(mean_mach) * held - own;
}

// In an eddy, the outward speed grows as fast as the flow along the boundary converges, and the pressure as the flow
// turns. Sound does neither. So that much of their growth from the mean to the trace goes on outside.
double Outflows::eddy_wave(int point, const std::vector<kernels::LineOfU>& lines) const {
  const FacePoint& at = border_[point];
  const int first = point - at.line;
  const Point tangent{-at.normal.y, at.normal.x};
  Point rise;      // of the velocity, with the place in the face
  double run = 0;  // of the distance
  for (int m = 0; m < nodal_.lines(); ++m) {
    const Primitive w = gas_.primitive(lines[first + m].trace);
    rise = rise + basis_.slope(m, at.line) * Point{w.ux, w.uy};
    run += basis_.slope(m, at.line) * dot(tangent, border_[first + m].at);
  }
  if (run == 0) return 0;
  const Point change = 0.5 * depths_[point] / run * rise;  // along the boundary, over as far as the mean lies behind it
  const Primitive mean = gas_.primitive(lines[point].mean);
  const Primitive trace = gas_.primitive(lines[point].trace);
  const Primitive stream = facing_at(*setup_.mesh, at).back(conditions_[point].gas);
  const Point swirl{0.5 * (mean.ux + trace.ux) - stream.ux, 0.5 * (mean.uy + trace.uy) - stream.uy};
  const auto common = [](double a, double b) { return kernels::tvb_minmod(a, b, b, 0); };
  const double speed = common(dot(at.normal, {trace.ux - mean.ux, trace.uy - mean.uy}), -dot(tangent, change));
  const double turning = -mean.density * (dot(swirl, at.normal) * speed + dot(swirl, tangent) * dot(at.normal, change));
  return 0.5 * (common(pressure_of(trace) - pressure_of(mean), turning) - mean.density * gas_.sound_speed(mean) * speed);
}

std::vector<double> Outflows::levels(const std::vector<kernels::LineOfU>& lines, bool lets_eddies_pass) const {
  std::vector<double> levels(border_.size());
  for (const Group& group : groups_) {
    double shared = shared_part(group, lines);
    for (const int i : group) {
      const Primitive mean = facing(i, lines[i].mean);
      const double eddy = lets_eddies_pass ? eddy_wave(i, lines) : 0;
      shared -= shares_[i] * eddy;
      levels[i] = own_part(i, mean) + eddy - kernels::entering_wave(gas_, mean, conditions_[i].gas);
    }
    for (const int i : group) levels[i] += shared;
  }
  return levels;
}

}  // namespace rarefy
