#include "solver/measure/surface.hpp"

#include <numeric>

#include "kernels/boundary/wall.hpp"
#include "model/errors.hpp"
#include "solver/space/transfer.hpp"

namespace rarefy {
namespace {

// At this rank's points, by the time stepper's fluxes.
std::vector<kernels::PointLoad> point_loads(const Discretization& space, const State& state,
                                            const kernels::Speeds& speeds, double time) {
  using namespace kernels;
  launch_boundary_and_viscous_fluxes(space, state, time);
  const Array<PointLoad*> loads("rarefy::boundary_loads", space.boundary.size());
  const bool holds_f = space.setup.scheme.equations == Equations::direct;
  launch_on_elements("rarefy::boundary_loads", loads.extent_int(0),
                     BoundaryLoads{space.domain, state.U, state.micro_flux, state.g, holds_f, speeds, loads});
  return download(loads);
}

}  // namespace

Surface::Surface(const Discretization& space, const State& state, const Stepper& stepper)
    : space_(space), state_(state), stepper_(stepper), points_(space.conditions.border()) {}

void Surface::measure(double time) {
  using namespace kernels;
  // A boundary's formula may fail at this time. The state must still be saved then, and the next step reports it.
  loads_.assign(points_.size(), {NAN, NAN, NAN, NAN, NAN});
  if (points_.empty() || !space_.conditions.are_valid_at(time)) return;

  const std::vector<PointLoad> own = prescribed_.empty()
                                         ? point_loads(space_, state_, stepper_.lax_friedrichs_speeds(), time)
                                         : std::vector<PointLoad>();
  auto next = own.begin();
  for (size_t i = 0; i < points_.size(); ++i) {
    loads_[i] = {};
    if (space_.partition.place_of(points_[i].element) < 0) continue;
    const auto [flux, impingement] = prescribed_.empty() ? *next++ : prescribed_[i];
    const Condition condition = space_.conditions.evaluate(static_cast<int>(i), time);
    const double speed = condition.is_wall() ? condition.gas.uy : 0;
    const double heat = energy_at_wall(facing_at(*space_.setup.mesh, points_[i])(flux), speed);
    loads_[i] = {flux.mass, flux.x, flux.y, heat, impingement};
  }
  space_.ranks.add_up(loads_);
}

// All around an axis, the pushes across it cancel.
std::vector<BoundaryLoad> Surface::totals() const {
  std::vector<BoundaryLoad> whole = sums();
  for (BoundaryLoad& load : whole) {
    if (space_.domain.is_axisymmetric) load.force_y = load.torque = 0;
  }
  return whole;
}

std::vector<BoundaryLoad> Surface::sums() const {
  const Setup& setup = space_.setup;
  std::vector<BoundaryLoad> all;
  auto point = points_.begin();
  for (int boundary = 0; boundary < static_cast<int>(setup.boundaries.size()); ++boundary) {
    if (setup.boundaries[boundary].type == BoundaryType::periodic) continue;
    BoundaryLoad& sum = all.emplace_back(BoundaryLoad{setup.mesh->boundary_names[boundary]});
    for (; point != points_.end() && point->boundary == boundary; ++point) {
      const Load& load = loads_[point - points_.begin()];
      sum.area += point->weight;
      sum.force_x += point->weight * load.force_x;
      sum.force_y += point->weight * load.force_y;
      sum.torque += point->weight * cross(point->at, {load.force_x, load.force_y});
      sum.heat += point->weight * load.heat;
      sum.mass_flow += point->weight * load.mass;
      sum.impingement += point->weight * load.impingement;
    }
  }
  return all;
}

std::vector<NodalField> Surface::fields() const {
  const Setup& setup = space_.setup;
  if (points_.empty()) return {};
  std::vector<size_t> order(points_.size());  // along the boundary, whichever way each element counts
  std::iota(order.begin(), order.end(), 0);
  for (auto face = order.begin(); !setup.mesh->is_grid() && face != order.end(); face += setup.nodes) {
    if (!runs_anticlockwise(points_[*face].side)) std::reverse(face, face + setup.nodes);
  }
  std::vector<NodalField> fields;
  const auto add = [&](const char* name, const char* units,
                       const std::function<double(const FacePoint&, const Load&)>& value) {
    fields.push_back({name, setup.gas.gas_constant ? units : "", {}});
    for (const size_t i : order) fields.back().values.push_back(value(points_[i], loads_[i]));
  };
  add("boundary", "1", [](const FacePoint& point, const Load& /*load*/) { return point.boundary; });
  add("x", "m", [](const FacePoint& point, const Load& /*load*/) { return point.at.x; });
  add("y", "m", [](const FacePoint& point, const Load& /*load*/) { return point.at.y; });
  add("normal_x", "1", [](const FacePoint& point, const Load& /*load*/) { return point.normal.x; });
  add("normal_y", "1", [](const FacePoint& point, const Load& /*load*/) { return point.normal.y; });
  add("weight", setup.mesh->is_axisymmetric ? "m2" : (setup.axes() == 1 ? "1" : "m"),
      [](const FacePoint& point, const Load& /*load*/) { return point.weight; });
  add("pressure", "Pa", [](const FacePoint& point, const Load& load) {
    return dot(point.normal, {load.force_x, load.force_y});
  });
  add("shear", "Pa", [](const FacePoint& point, const Load& load) {
    return cross(point.normal, {load.force_x, load.force_y});
  });
  add("heat_flux", "W m-2", [](const FacePoint& /*point*/, const Load& load) { return load.heat; });
  add("mass_flux", "kg m-2 s-1", [](const FacePoint& /*point*/, const Load& load) { return load.mass; });
  return fields;
}

WallLoads Surface::means_across(int axis) const {
  const Setup& setup = space_.setup;
  WallLoads means;
  if (!setup.mesh->is_grid() || axis >= setup.axes()) return means;
  for (const BoundaryLoad& sum : sums()) {
    for (const int end : {0, 1}) {
      if (sum.name != side_names.at(2 * axis + end) || !setup.boundaries.at(2 * axis + end).is_solid() || sum.area == 0)
        continue;
      const Point force{sum.force_x / sum.area, sum.force_y / sum.area};
      means.at(end) = {outward_sign(end) * force.along(axis), force.along(1 - axis), sum.heat / sum.area,
                       sum.mass_flow / sum.area};
    }
  }
  return means;
}

}  // namespace rarefy
