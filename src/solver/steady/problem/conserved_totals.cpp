#include "solver/steady/problem/conserved_totals.hpp"

#include <fmt/format.h>

#include "base/errors.hpp"
#include "solver/steady/problem/face_flux.hpp"

namespace rarefy {

using kernels::Conserved;
using kernels::Face;
using kernels::Law;

ConservedTotals::ConservedTotals(const WholeMesh& mesh, const std::vector<Conserved>& initial)
    : mesh_(mesh), gas_(mesh.space.domain.gas) {
  find_regions();
  for (Region& region : regions_) {
    try {
      require_steady_mass(region);
      require_steady_state(region);
    } catch (const InputError& error) {
      if (regions_.size() == 1) throw;
      throw InputError(
          fmt::format("{}. That is in one of {} separate parts of the gas, near {}. If they should be one, close the "
                      "gap in the mesh",
                      error.what(), regions_.size(),
                      describe_place(*mesh.space.problem.mesh, mesh.nodes[region.nodes.front()].at)));
    }
    region.initial = totals(region, initial);
  }
  holds_shock_ = regions_.size() == 1 && has_free_shock(all_ = regions_.front());
  regions_.erase(std::remove_if(regions_.begin(), regions_.end(), std::mem_fn(&Region::is_open)), regions_.end());
}

void ConservedTotals::find_regions() {
  std::vector<bool> is_found(mesh_.elements);
  for (int seed = 0; seed < mesh_.elements; ++seed) {
    if (is_found[seed]) continue;
    Region& region = regions_.emplace_back();
    is_found[seed] = true;
    for (std::vector<int> next{seed}; !next.empty();) {
      const int element = next.back();
      next.pop_back();
      for (int k = 0; k < mesh_.nodes_each; ++k) region.nodes.push_back(element * mesh_.nodes_each + k);
      for (int p = 0; p < mesh_.points_each; ++p) {
        const WholeMesh::Crossing& at = mesh_.points[element * mesh_.points_each + p];
        if (at.border < 0) {
          const int other = at.facing / mesh_.points_each;
          if (!is_found[other]) next.push_back(other);
          is_found[other] = true;
          continue;
        }
        add_boundary(at, region);
      }
    }
  }
}

void ConservedTotals::add_boundary(const WholeMesh::Crossing& at, Region& region) const {
  const Face kind = mesh_.kind(at.border);
  const kernels::Condition& condition = mesh_.conditions[at.border];
  const Law law = condition.law;
  const bool is_reservoir = law == Law::inflow || law == Law::pressure;
  const bool has_gas = is_reservoir && condition.gas.density > 0;
  const bool accommodates = condition.accommodation > 0;
  region.is_open |= kind == Face::open || kind == Face::fixed || has_gas || condition.hold > 0;
  region.has_sink |= (is_reservoir && !has_gas) || condition.sticking > 0;
  region.has_outflow |= kind == Face::outflow;
  region.has_friction |= accommodates || law == Law::mass_flow;
  region.has_thermostat |= (accommodates && law == Law::wall) || law == Law::mass_flow;
  region.is_driven |= accommodates && sum_of_sizes(condition.sliding()) > 0;
  if (law == Law::mass_flow) region.mass_flow.add(at.weight * condition.level);
  if (law == Law::heated_wall) region.heat.add(at.weight * condition.level);
  for (int axis = 0; axis < max_axes; ++axis) region.is_pushed.at(axis) |= std::abs(at.normal[axis]) > 1e-10;
}

bool ConservedTotals::has_free_shock(const Region& region) const {
  const Problem& problem = mesh_.space.problem;
  if (!region.is_open || region.has_friction || region.has_outflow || !problem.initial.state) return false;
  double upstream = HUGE_VAL;  // the least density that enters faster than sound
  double downstream = 0;       // the greatest that leaves slower
  Conserved net{};
  Conserved passing{};
  for (size_t i = 0; i < mesh_.border.size(); ++i) {
    const FacePoint& point = mesh_.border[i];
    const BoundaryType type = problem.condition(point).type;
    if (type != BoundaryType::fixed && type != BoundaryType::inflow) continue;
    const kernels::Primitive w = type == BoundaryType::fixed
                                     ? mesh_.outside[i]
                                     : mesh_.facing(static_cast<int>(i)).back(mesh_.conditions[i].gas);
    const Conserved out = half_flux(gas_, w, point.normal);
    const Conserved in = half_flux(gas_, w, -1 * point.normal);
    net = net + point.weight * (out - in);
    passing =
        passing +
        point.weight * Conserved{out.mass + in.mass, {magnitude(out.momentum - in.momentum)}, out.energy + in.energy};
    const double mach = dot(point.normal, w.u) / gas_.sound_speed(w);
    if (mach < -1) upstream = std::min(upstream, w.density);
    if (mach > 0 && mach < 1) downstream = std::max(downstream, w.density);
  }
  const double mismatch = std::abs(net.mass) / passing.mass + magnitude(net.momentum) / passing.momentum.x +
                          std::abs(net.energy) / passing.energy;
  return downstream > 1.001 * upstream && mismatch < 1e-4;
}

double ConservedTotals::missing_mass(const std::vector<Conserved>& U) const {
  return holds_shock_ ? all_.initial.mass - totals(all_, U).mass : 0;
}

void ConservedTotals::require_steady_mass(Region& region) {
  const int fed = region.mass_flow.sign();
  region.is_open |= fed > 0 && (region.has_sink || region.has_outflow);
  if (region.is_open) return;
  if (fed > 0) {
    throw InputError(
        "time.steady: more gas is fed in than can leave, so it fills up for ever. Add a \"pressure\" or \"vacuum\" "
        "boundary, or give time.end");
  }
  if (fed < 0 || region.has_sink) {
    throw InputError(
        "time.steady: gas is drawn off and not replaced, so the steady state is a vacuum. Add an \"inflow\", "
        "\"pressure\" or \"mass-flow\" boundary that feeds it, or give time.end");
  }
  if (region.has_outflow) {
    throw InputError(
        "time.steady: a supersonic outflow leaves the mass of this gas open, since no boundary feeds it. Make one "
        "\"inflow\" or \"fixed\", or give time.end");
  }
}

void ConservedTotals::require_steady_state(const Region& region) const {
  if (region.is_open) return;
  bool is_driven = region.is_driven;
  for (int axis = 0; axis < max_axes; ++axis) {
    if (!region.keeps_momentum(axis) || mesh_.space.problem.gas.force.at(axis) == 0) continue;
    throw InputError(fmt::format(
        "time.steady: no boundary holds the gas back against gas.force along {}, so it speeds up for ever. Add a wall "
        "that accommodates, or give time.end",
        axis_names[axis]));
  }
  for (int axis = 0; axis < max_axes; ++axis)
    is_driven |= !region.is_pushed.at(axis) && mesh_.space.problem.gas.force.at(axis) != 0;
  if (region.has_thermostat || region.heat.sign() == (is_driven ? -1 : 0)) return;
  throw InputError(fmt::format(
      "time.steady: no boundary has a temperature, and the gas {} for ever. Give a wall a temperature in place of its "
      "heat_flux, or give time.end",
      is_driven || region.heat.sign() > 0 ? "heats up" : "cools down"));
}

Conserved ConservedTotals::invariants(const Conserved& U, const Point& at) const {
  return {U.mass, U.momentum, U.energy - U.mass * dot(gas_.force, at)};
}

Conserved ConservedTotals::totals(const Region& region, const std::vector<Conserved>& U) const {
  Conserved sum{};
  for (const int i : region.nodes) sum = sum + mesh_.nodes[i].weight * invariants(U[i], mesh_.nodes[i].at);
  return sum;
}

void ConservedTotals::restore(std::vector<Conserved>& U) const {
  for (const Region& region : regions_) {
    const Conserved& goal = region.initial;
    const Conserved now = totals(region, U);
    const Point shift = region.kept_part(1 / goal.mass * goal.momentum - 1 / now.mass * now.momentum);
    double thermal = 0;
    for (const int i : region.nodes) {
      const kernels::Primitive w = gas_.primitive(U[i]);
      U[i] = gas_.conserved({w.density * goal.mass / now.mass, w.u + shift, w.temperature});
      thermal += mesh_.nodes[i].weight * internal_energy(U[i]);
    }
    if (!region.keeps_energy()) continue;
    const double warming = std::max((goal.energy - totals(region, U).energy) / thermal, -0.5);
    for (const int i : region.nodes) U[i].energy += warming * internal_energy(U[i]);
  }
}

void ConservedTotals::balance(std::vector<Conserved>& divergence, const std::vector<Conserved>& entering) const {
  for (const Region& region : regions_) {
    Conserved net = totals(region, divergence);
    double volume = 0;
    for (const int i : region.nodes) {
      volume += mesh_.nodes[i].weight;
      if (i % mesh_.nodes_each != 0) continue;
      const int first = i / mesh_.nodes_each * mesh_.points_each;
      for (int p = first; p < first + mesh_.points_each; ++p)
        net = net - mesh_.points[p].weight * invariants(entering[p], mesh_.points[p].at);
    }
    const Conserved excess{net.mass, region.kept_part(net.momentum), region.keeps_energy() ? net.energy : 0};
    for (const int i : region.nodes) divergence[i] = divergence[i] - 1 / volume * excess;
  }
}

}  // namespace rarefy
