#include "solver/space/outflows.hpp"

#include <algorithm>

#include "kernels/boundary/outflow.hpp"
#include "kernels/limiters/tvb_limiter.hpp"

namespace rarefy {
namespace {

using kernels::Primitive;

double pressure_of(const Primitive& w) { return w.density * w.temperature; }
Point tangent_at(const FacePoint& at) { return {-at.normal.y, at.normal.x}; }

// Of a small rise in pressure and in outward speed, the part that is a sound wave into the gas.
double inward_part(const kernels::Gas& gas, const Primitive& w, double pressure, double speed) {
  return 0.5 * (pressure - w.density * gas.sound_speed(w) * speed);
}

// Where the mean of the line behind a point stands.
Point middle_of_line(const NodalMesh& nodal, const NodalBasis& basis, const FacePoint& at) {
  Point middle;
  for (int depth = 0; depth < nodal.order(); ++depth)
    middle = middle + basis.weights()[depth] * nodal.map(at.element, nodal.node_behind(at.side, at.line, depth)).at;
  return middle;
}

// The initial gas between two points.
struct Stretch {
  Stretch(const Problem& problem, const Point& from, const Point& to)
      : a(problem.initial.state(from)),
        b(problem.initial.state(to)),
        step(to - from),
        weight(0.5 * (a.density + b.density) * dot(step, problem.gas.acceleration())),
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
  const double closing = dot(step, a.velocity() - b.velocity()) / magnitude(step);
  return 2 * unbalanced / pressures + std::abs(closing) * std::sqrt((a.density + b.density) / pressures);
}

// Whether the initial gas falls through the boundary under the force.
bool falls_through(const Problem& problem, const FacePoint& point) {
  const Point inside = map_at(*problem.mesh, point.element, {}).at;
  const Stretch last(problem, point.at + dot(inside - point.at, point.normal) * point.normal, point.at);
  return last.weight != 0 && last.unbalanced > 0.25 * std::abs(last.weight);
}

}  // namespace

std::vector<bool> are_restless(const Problem& problem, const std::vector<FacePoint>& border, const Partition& partition,
                               const Ranks& ranks) {
  std::vector<bool> found(problem.conditions.size());
  if (problem.is_steady || !problem.initial.state || !problem.has_boundary(BoundaryType::outflow)) return found;
  const Mesh& mesh = *problem.mesh;
  const auto across = [&](int element, int side) {
    const Link& link = mesh.link({element, side});
    return link.boundary < 0 ? imbalance({problem, map_at(mesh, element, {}).at, map_at(mesh, link.element, {}).at})
                             : 0;
  };
  double anywhere = 0;
  for (size_t i = 0; mesh.axes > 1 && i < partition.own().size(); ++i) {
    for (int side = 0; side < mesh.sides(); ++side) anywhere = std::max(anywhere, across(partition.own()[i], side));
  }
  const double weak = std::max(0.25 * ranks.max(anywhere), 1e-7);
  for (const FacePoint& point : border) {
    if (problem.condition(point).type != BoundaryType::outflow) continue;
    double beside = 0;
    for (int side = 0; side < mesh.sides(); ++side) {
      if (side / 2 != point.axis()) beside = std::max(beside, across(point.element, side));
    }
    if (falls_through(problem, point) || beside > weak) found[point.boundary] = true;
  }
  return found;
}

OutflowCoupling::OutflowCoupling(const Problem& problem, const kernels::Gas& gas, const std::vector<FacePoint>& border,
                                 std::vector<int> points, const std::vector<kernels::Condition>& conditions)
    : mesh_(*problem.mesh),
      gas_(gas),
      border_(border),
      points_(std::move(points)),
      conditions_(conditions),
      basis_(problem.nodes),
      depths_(border.size()),
      behind_(border.size()) {
  const NodalMesh nodal = problem.nodal();
  std::vector<Point> middles;
  for (const int point : points_) {
    area_ += border[point].weight;
    length_ += border[point].weight / mesh_.girth_at(border[point].at);
    depths_[point] = depth_at(nodal, border[point]);
    middles.push_back(middle_of_line(nodal, basis_, border[point]));
  }
  if (mesh_.axes == 3) length_ = std::sqrt(area_);
  for (size_t i = 0; i < middles.size(); ++i) behind_[points_[i]] = find_behind(i, middles);
}

// Between the nearest lines to either side of the normal. An extrapolation would not be stable. In three dimensions a
// point has only its own line.
OutflowCoupling::Behind OutflowCoupling::find_behind(size_t own, const std::vector<Point>& middles) const {
  const FacePoint& at = border_[points_[own]];
  const auto aside = [&](size_t i) { return dot(tangent_at(at), middles[i] - at.at); };
  const auto distance = [&](size_t i) { return dot(at.normal, at.at - middles[i]); };
  const size_t window = (mesh_.axes == 3 ? 0 : 3) * static_cast<size_t>(basis_.size());
  size_t same = own;  // on the side of its own middle
  std::optional<size_t> other;
  for (size_t i = std::max(own, window) - window; i < std::min(own + window + 1, middles.size()); ++i) {
    const bool is_near = dot(at.normal, border_[points_[i]].normal) > 0.7 && distance(i) > 0.25 * distance(own) &&
                         distance(i) < 4 * distance(own);
    if (!is_near) continue;
    const bool is_same = (aside(i) > 0) == (aside(own) > 0);
    if (is_same && std::abs(aside(i)) < std::abs(aside(same))) same = i;
    if (!is_same && (!other || std::abs(aside(i)) < std::abs(aside(*other)))) other = i;
  }
  if (!other) return {points_[same], points_[same], 0, distance(same)};
  const double share = aside(same) / (aside(same) - aside(*other));
  return {points_[same], points_[*other], share, (1 - share) * distance(same) + share * distance(*other)};
}

// At about the rate at which sound runs along the boundary.
double OutflowCoupling::evening_rate(int point) const { return std::min(0.25 * depths_[point] / length_, 0.5); }

double OutflowCoupling::own_part(int point, const kernels::LineOfU& line) const {
  return kernels::evening_wave(evening_rate(point), gas_.primitive(line.mean), conditions_[point].gas);
}

double OutflowCoupling::shared_part(const Lines& lines) const {
  const auto mach = [&](int point) {
    const Primitive mean = facing(point, lines[point].mean);
    return mean.u.x / gas_.sound_speed(mean);
  };
  const auto held = [&](int point) {
    return kernels::subsonic_share(mach(point)) *
           kernels::entering_wave(gas_, facing(point, lines[point].mean), conditions_[point].gas);
  };
  return kernels::subsonic_share(mean_of(mach)) * mean_of(held) -
         mean_of([&](int point) { return own_part(point, lines[point]); });
}

// A Condition holds its own wave in each stage, so its level is what that lacks.
void OutflowCoupling::set_levels(const Lines& lines, bool is_marching, std::vector<double>& levels) const {
  const double shared = shared_part(lines);
  std::vector<double> continued(levels.size());
  for (const int point : points_)
    continued[point] = skew_wave(point, lines) + (is_marching ? eddy_wave(point, lines) : 0);
  const double mean_continued = mean_of([&](int point) { return continued[point]; });
  for (const int point : points_) {
    levels[point] = own_part(point, lines[point]) + shared + continued[point] - mean_continued -
                    kernels::entering_wave(gas_, facing(point, lines[point].mean), conditions_[point].gas);
  }
}

Primitive OutflowCoupling::gas_behind(int point, const Lines& lines) const {
  const Behind& from = behind_[point];
  return gas_.primitive((1 - from.share) * lines[from.first].mean + from.share * lines[from.second].mean);
}

// The gas goes on along the normal, so a skewed line's mean gives way to the gas that lies straight behind its point.
double OutflowCoupling::skew_wave(int point, const Lines& lines) const {
  const Primitive mean = gas_.primitive(lines[point].mean);
  const Primitive inner = gas_behind(point, lines);
  return inward_part(gas_, mean, pressure_of(inner) - pressure_of(mean), dot(border_[point].normal, inner.u - mean.u));
}

// In an eddy, the outward speed grows as fast as the flow along the boundary converges, and the pressure as the flow
// turns. Sound does neither. So that much of their growth towards the trace goes on outside.
double OutflowCoupling::eddy_wave(int point, const Lines& lines) const {
  const FacePoint& at = border_[point];
  MapValue face{{}, {Point{}, mesh_.axes == 3 ? Point{} : unit_vector(2), at.normal}};
  std::array<Point, 2> rises;  // of the velocity, along each axis of the face
  for (int axis = 0; axis + 1 < mesh_.axes; ++axis) {
    const int own = digit(at.line, basis_.size(), axis);
    for (int m = 0; m < basis_.size(); ++m) {
      const int other = point + (m - own) * raised(basis_.size(), axis);
      rises.at(axis) = rises.at(axis) + basis_.slope(m, own) * gas_.primitive(lines[other].trace).u;
      face.tangent.at(axis) = face.tangent.at(axis) + basis_.slope(m, own) * border_[other].at;
    }
  }
  if (face.jacobian() == 0) return 0;
  const Primitive inner = gas_behind(point, lines);
  const Primitive trace = gas_.primitive(lines[point].trace);
  const Primitive stream = facing_at(mesh_, at).back(conditions_[point].gas);
  const Point swirl = 0.5 * (inner.u + trace.u) - stream.u;
  double spreading = 0;  // along the boundary, over that distance ...
  double carried = 0;    // ... and likewise the swirl's derivative of the outward speed
  for (const int axis : {0, 1}) {
    const Point gradient = behind_[point].distance / face.jacobian() * face.metric(axis);
    spreading += dot(gradient, rises.at(axis));
    carried += dot(gradient, swirl) * dot(at.normal, rises.at(axis));
  }
  const auto common = [](double a, double b) { return kernels::tvb_minmod(a, b, b, 0); };
  const double speed = common(dot(at.normal, trace.u - inner.u), -spreading);
  const double turning = -inner.density * (dot(swirl, at.normal) * speed + carried);
  return inward_part(gas_, inner, common(pressure_of(trace) - pressure_of(inner), turning), speed);
}

}  // namespace rarefy
