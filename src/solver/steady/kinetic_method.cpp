#include "solver/steady/kinetic_method.hpp"

#include "solver/march/stepper.hpp"
#include "solver/space/transfer.hpp"
#include "solver/steady/shocks.hpp"

namespace rarefy {

using namespace kernels;

namespace {

// Under a force, a sweep must be a step in pseudo-time that is short beside a fall across the domain.
double least_rate(const SteadyProblem& problem) {
  const double along_y = problem.space.domain.axes > 1 ? problem.gas.force_y : 0;
  return 6 * std::sqrt((std::abs(problem.gas.force_x) + std::abs(along_y)) / problem.width);
}

// From equilibrium: the stress and the heat flux, beside the pressure.
double squared_departure(const Primitive& w, const StressAndHeat& of) {
  return (of.xx * of.xx + of.xy * of.xy + (of.heat_x * of.heat_x + of.heat_y * of.heat_y) / w.temperature) /
         std::pow(w.density * w.temperature, 2);
}

// Of a sweep in a dense gas, where the internal energy carries its share of the heat.
StressAndHeat closure_of(const Gas& gas, const Primitive& w, const ViscousFlux& flux) {
  const auto& [along_x, along_y] = flux.along;
  StressAndHeat closure = viscous_stress_and_heat(w.ux, w.uy, along_x, along_y);
  const double share = gas.internal_dof / (gas.dimensions + 2);
  if (gas.is_polyatomic())
    closure.internal = {-0.5 * (along_x.x + along_y.y + flux.zz), share * closure.heat_x, share * closure.heat_y};
  return closure;
}

// What hits a boundary changes as the flux of the Maxwellians beside it does. Its mass changes by a factor, since
// behind a fast body it is almost none. The rest follows by the share `trusted` (node): fluid equations that have cut a
// long free path short make far too much of a little heat or shear.
void follow_gas(const WholeMesh& mesh, const Iterate& swept, const std::vector<double>& trusted, Iterate& next) {
  const Gas& gas = mesh.space.domain.gas;
  for (int i = 0; i < static_cast<int>(mesh.border.size()); ++i) {
    double growth = 0;
    Conserved before{};
    Conserved after{};
    for (int depth = 0; depth < mesh.nodal.order(); ++depth) {
      const int node = mesh.node_behind(mesh.point_of(mesh.border[i]), depth);
      const double weight = mesh.trace_weight(depth);
      const auto add = [&](const Conserved& U, Conserved& sum) {
        const Primitive w = mesh.facing(i)(gas.primitive(U));
        const Conserved flux = half_range_flux(gas, w);
        sum = sum + weight * flux;
        return flux.mass + 1e-3 * w.density * std::sqrt(w.temperature);
      };
      growth += weight * std::log(add(next.U[node], after) / add(swept.U[node], before));
    }
    Conserved& flux = next.incident[i];
    Conserved rest = after - std::exp(growth) * before;
    rest.mass = 0;
    flux = std::exp(growth) * flux + trusted[mesh.node_behind(mesh.point_of(mesh.border[i]), 0)] * rest;
  }
}

// In free flight a pressure boundary emits the less, the more comes back from its last emission. Sweeps would swing
// between the two, and ever wider beside a hot wall. So where the fluid equations do not settle it, it goes half way.
void calm_pressures(const WholeMesh& mesh, const Iterate& last, const std::vector<double>& trusted, Iterate& next) {
  for (int i = 0; i < static_cast<int>(mesh.border.size()); ++i) {
    if (mesh.conditions[i].law != Law::pressure) continue;
    const int node = mesh.node_behind(mesh.point_of(mesh.border[i]), 0);
    const auto static_part = [&](const Iterate& of) {
      const Conserved U = mesh.facing(i)(of.U[node]);
      return of.incident[i].x - U.x * U.x / U.mass;
    };
    next.incident[i].x += 0.5 * (1 - trusted[node]) * (static_part(last) - static_part(next));
  }
}

Iterate halfway(Iterate from, const Iterate& to) {
  const auto average = [](auto& values, const auto& others) {
    for (size_t i = 0; i < values.size(); ++i) values[i] = 0.5 * (values[i] + others[i]);
  };
  average(from.U, to.U);
  average(from.closure, to.closure);
  average(from.incident, to.incident);
  return from;
}

}  // namespace

KineticMethod::KineticMethod(const SteadyProblem& problem, const State& state, const std::vector<Conserved>& U,
                             const SteadyGoal& goal)
    : problem_(problem),
      mesh_(problem.mesh),
      state_(state),
      noise_(problem, goal.residual),
      sweeper_(mesh_, state, problem.typical, noise_.is_near_uniform(), least_rate(problem)),
      linear_(problem),
      mixer_(mesh_, sweeper_),
      continuation_(problem.least_knudsen()),
      goal_(goal.residual) {
  if (noise_.is_too_large_from_start()) sweeper_.arrays().widen();
  start(U);
}

void KineticMethod::start(const std::vector<Conserved>& U) {
  next_ = swept_ = sweeper_.measure(U);
  may_mix_ = false;
}

void KineticMethod::start_from(const FluidStart& fluid) {
  start(fluid.U);
  for (size_t i = 0; i < fluid.U.size(); ++i)
    next_.closure[i] = closure_of(problem_.gas, problem_.gas.primitive(fluid.U[i]), fluid.viscous[i]);
  continuation_.do_without_thinning();
}

std::vector<double> KineticMethod::collision_times() const {
  const std::vector<double> at_shocks = shock_times(mesh_, next_.U);
  std::vector<double> times(next_.U.size());
  for (size_t i = 0; i < times.size(); ++i) {
    const double own =
        problem_.relaxation_time(i, problem_.gas.primitive(next_.U[i])) / problem_.gas.relaxation_factor();
    times[i] = std::max(continuation_.thinned(own, problem_.crossing_time()), at_shocks[i / mesh_.nodes_each]);
  }
  return times;
}

Iterate KineticMethod::corrected(const Swept& swept, const std::vector<double>& times) {
  // The fluid equations cut a long free path short. If that gas is far from equilibrium too, they only mislead.
  std::vector<double> trusted(times.size());
  std::vector<double> shares(times.size());
  for (size_t i = 0; i < times.size(); ++i) {
    trusted[i] = std::min(linear_.state()[i].relaxation_time / times[i], 1.0);
    const double departure = squared_departure(problem_.gas.primitive(swept.moments.U[i]), swept.moments.closure[i]);
    shares[i] = trusted[i] + (1 - trusted[i]) / (1 + 100 * departure);
  }
  const Corrections corrections = linear_.solve(swept.moments.U, swept.divergence, swept.lag, shares);
  const double share = continuation_.share(linear_.largest());
  Iterate next = swept.moments;
  for (size_t i = 0; share > 0 && i < next.U.size(); ++i) {
    const auto& [change, flux] = corrections.nodes[i];
    next.U[i] = problem_.gas.conserved(changed(problem_.gas.primitive(next.U[i]), change, share));
    next.closure[i] = next.closure[i] + share * closure_of(problem_.gas, linear_.state()[i].w, flux);
  }
  problem_.pins.restore(next.U);
  follow_gas(mesh_, swept.moments, trusted, next);
  calm_pressures(mesh_, next_, trusted, next);
  return next;
}

Assessment KineticMethod::advance() {
  sweeper_.arrays().take_back();
  if (may_mix_) mixer_.mix(next_);
  const std::vector<double> times = collision_times();
  mixer_.before_sweep(next_.U);
  const Swept swept = sweeper_.sweep(next_, times, duct_.get());
  swept_ = swept.moments;
  const bool is_linearised_anew = linear_.update(swept_.U, times, continuation_);
  if (is_linearised_anew) {
    std::vector<double> knudsen = times;
    for (double& time : knudsen) time /= problem_.crossing_time();
    mixer_.reset(swept_.U, knudsen);
  }
  const Iterate last = std::exchange(next_, corrected(swept, times));
  double error = mixer_.after_sweep(last, next_) / continuation_.trust();

  if (!std::isfinite(error)) {
    sweeper_.arrays().g.clear();
    sweeper_.arrays().widen();
    start(problem_.initial);
    continuation_.start_again();
    return problem_.no_assessment();
  }
  // A correction that just undoes its sweep is no steady state. A smaller share of it cannot do that too.
  if (linear_.is_near() && linear_.typical() > 100 * error + problem_.round_off()) {
    error = linear_.typical();
    continuation_.lose_trust();
    mixer_.forget();
  }
  const double unrelaxed = non_equilibrium();
  Assessment assessment{error,
                        problem_.distance(problem_.initial, swept_.U) + unrelaxed,
                        linear_.is_near() && continuation_.is_over() && !duct_,
                        swept.loads,
                        swept.forcing,
                        problem_.farthest_node(last.U, next_.U)};
  if (sweeper_.arrays().g.is_single && !noise_.allows(swept_.U, unrelaxed, assessment)) sweeper_.arrays().widen();
  continuation_.observe(error, linear_.largest());
  may_mix_ = linear_.is_near() && !mixer_.is_stuck(error);
  // Sweeps that swing between two states need a mean of the two, and the mixer has no sweeps yet to take it from.
  if (continuation_.trust() < 1 && (is_linearised_anew || !may_mix_)) next_ = halfway(last, next_);
  if (duct_ && (error < 0.1 * goal_ * assessment.signal || --duct_sweeps_left_ == 0)) {
    duct_.reset();
    mixer_.forget();
    may_mix_ = false;
  }
  return assessment;
}

double KineticMethod::non_equilibrium() const {
  double departure = 0;
  for (size_t i = 0; i < swept_.U.size(); ++i)
    departure += squared_departure(problem_.gas.primitive(swept_.U[i]), swept_.closure[i]);
  return std::min(1.0, std::sqrt(departure / static_cast<double>(swept_.U.size())));
}

void KineticMethod::publish() {
  std::vector<Conserved> U = swept_.U;
  problem_.pins.restore(U);
  upload(state_.U, mesh_.own_part(U));
  describe_state(problem_.space, state_);
  sweeper_.arrays().publish();
}

}  // namespace rarefy
