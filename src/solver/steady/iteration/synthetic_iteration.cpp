#include "solver/steady/iteration/synthetic_iteration.hpp"

#include "solver/march/stepper.hpp"
#include "solver/space/transfer.hpp"
#include "solver/steady/safeguards/boundaries.hpp"
#include "solver/steady/safeguards/shock_viscosity.hpp"

namespace rarefy {

using namespace kernels;

namespace {

// Under a force, a sweep must be a step in pseudo-time that is short beside a fall across the domain.
double least_rate(const SteadyProblem& steady) {
  return 6 * std::sqrt(sum_of_sizes(steady.gas.force, steady.space.domain.axes) / steady.width);
}

// From equilibrium: the stress and the heat flux, beside the pressure. The last normal stress is left out.
double squared_departure(const Primitive& w, const StressAndHeat& of) {
  double sum = dot(of.heat, of.heat) / w.temperature;
  for (int i = 0; i + 1 < triangle(max_axes); ++i) sum += of.stress.of[i] * of.stress.of[i];
  return sum / std::pow(w.density * w.temperature, 2);
}

// Of a sweep in a dense gas, where the internal energy carries its share of the heat.
StressAndHeat closure_of(const Gas& gas, const Primitive& w, const ViscousFlux& flux) {
  StressAndHeat closure = viscous_stress_and_heat(w.u, flux.along);
  const double share = gas.internal_dof / (gas.dimensions + 2);
  if (gas.is_polyatomic()) closure.internal = {-0.5 * (closure.stress.trace() + flux.zz), share * closure.heat};
  return closure;
}

}  // namespace

SyntheticIteration::SyntheticIteration(const SteadyProblem& steady, const State& state, const std::vector<Conserved>& U,
                                       const SteadyGoal& goal)
    : steady_(steady),
      mesh_(steady.mesh),
      state_(state),
      round_off_(steady, goal.residual),
      sweeper_(mesh_, state, steady.typical, round_off_.is_near_uniform(), least_rate(steady)),
      correction_(steady),
      mixer_(mesh_, sweeper_, steady.typical.density),
      continuation_(steady.least_knudsen()),
      goal_(goal.residual) {
  if (round_off_.is_too_large_from_start()) sweeper_.arrays().widen();
  start(U);
}

void SyntheticIteration::start(const std::vector<Conserved>& U) {
  next_ = swept_ = sweeper_.measure(U);
  may_mix_ = false;
}

void SyntheticIteration::start_from(const FluidStart& fluid) {
  start(fluid.U);
  for (size_t i = 0; i < fluid.U.size(); ++i)
    next_.closure[i] = closure_of(steady_.gas, steady_.gas.primitive(fluid.U[i]), fluid.viscous[i]);
  continuation_.do_without_thinning();
}

std::vector<double> SyntheticIteration::collision_times() const {
  const std::vector<double> at_shocks = shock_times(mesh_, next_.U);
  std::vector<double> times(next_.U.size());
  for (size_t i = 0; i < times.size(); ++i) {
    const double own = steady_.relaxation_time(i, steady_.gas.primitive(next_.U[i])) / steady_.gas.relaxation_factor();
    times[i] = std::max(continuation_.thinned(own, steady_.crossing_time()), at_shocks[i / mesh_.nodes_each]);
  }
  return times;
}

Iterate SyntheticIteration::corrected(const Swept& swept, const std::vector<double>& times) {
  std::vector<double> trusted(times.size());
  std::vector<double> shares(times.size());
  for (size_t i = 0; i < times.size(); ++i) {
    trusted[i] = std::min(correction_.state()[i].relaxation_time / times[i], 1.0);
    const double departure = squared_departure(steady_.gas.primitive(swept.moments.U[i]), swept.moments.closure[i]);
    shares[i] = trusted[i] + (1 - trusted[i]) / (1 + departure / safeguards::fading_departure);
  }
  const Corrections corrections = correction_.solve(swept.moments.U, swept.divergence, swept.lag, shares);
  const double share = continuation_.share(correction_.largest());
  Iterate next = swept.moments;
  for (size_t i = 0; share > 0 && i < next.U.size(); ++i) {
    const auto& [change, flux] = corrections.nodes[i];
    next.U[i] = steady_.gas.conserved(changed(steady_.gas.primitive(next.U[i]), change, share));
    next.closure[i] = next.closure[i] + share * closure_of(steady_.gas, correction_.state()[i].w, flux);
  }
  steady_.totals.restore(next.U);
  correct_incident_fluxes(mesh_, swept.moments, trusted, next);
  underrelax_pressure_boundaries(mesh_, next_, trusted, next);
  return next;
}

Assessment SyntheticIteration::advance() {
  sweeper_.arrays().take_back();
  if (may_mix_) mixer_.mix(next_);
  const std::vector<double> times = collision_times();
  mixer_.before_sweep();
  const Swept swept = sweeper_.sweep(next_, times, duct_.get());
  swept_ = swept.moments;
  if (correction_.update(swept_.U, times, continuation_)) {
    std::vector<double> knudsen = times;
    for (double& time : knudsen) time /= steady_.crossing_time();
    mixer_.reset(swept_.U, knudsen);
  }
  const Iterate last = std::exchange(next_, corrected(swept, times));
  double error = mixer_.after_sweep(last, next_) / continuation_.damping();

  if (!std::isfinite(error)) {
    state_.g.clear();  // beside the last U that was published
    return {NAN, NAN, false, {}, {}};
  }
  // A correction that just undoes its sweep is no steady state. A smaller share of it cannot do that too.
  if (correction_.is_near() && correction_.typical() > safeguards::damping::undoing * error + steady_.round_off()) {
    error = correction_.typical();
    continuation_.damp();
    mixer_.forget();
  }
  const double unrelaxed = non_equilibrium();
  Assessment assessment{error,
                        steady_.distance(steady_.initial, swept_.U) + unrelaxed,
                        correction_.is_near() && continuation_.is_over() && !duct_,
                        swept.loads,
                        swept.forcing,
                        steady_.farthest_node(last.U, next_.U)};
  if (sweeper_.arrays().g.is_single() && !round_off_.allows(swept_.U, unrelaxed, assessment)) sweeper_.arrays().widen();
  continuation_.observe(error, correction_.largest());
  may_mix_ = correction_.is_near() && !mixer_.is_stuck(error);
  if (duct_ && (error < 0.1 * goal_ * assessment.signal || --duct_sweeps_left_ == 0)) {
    duct_.reset();
    mixer_.forget();
    may_mix_ = false;
  }
  return assessment;
}

double SyntheticIteration::non_equilibrium() const {
  double departure = 0;
  for (size_t i = 0; i < swept_.U.size(); ++i)
    departure += squared_departure(steady_.gas.primitive(swept_.U[i]), swept_.closure[i]);
  return std::min(1.0, std::sqrt(departure / static_cast<double>(swept_.U.size())));
}

void SyntheticIteration::publish() {
  std::vector<Conserved> U = swept_.U;
  steady_.totals.restore(U);
  upload(state_.U, mesh_.own_part(U));
  describe_state(steady_.space, state_);
  sweeper_.arrays().publish();
}

}  // namespace rarefy
