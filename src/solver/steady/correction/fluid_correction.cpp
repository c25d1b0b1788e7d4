#include "solver/steady/correction/fluid_correction.hpp"

namespace rarefy {

using namespace kernels;

namespace {

// One sweep relaxes f to a given target, and so carries stress, heat and internal energy alike.
Gas gas_of_one_step(const SteadyProblem& steady) {
  Gas gas = steady.gas;
  if (steady.is_kinetic()) gas.prandtl = gas.rotational_collisions = 1;
  return gas;
}

}  // namespace

FluidCorrection::FluidCorrection(const SteadyProblem& steady)
    : steady_(steady),
      fluid_(steady.mesh, gas_of_one_step(steady), steady.typical, steady.totals.holds_shock(),
             steady.tries_float_factors()) {}

bool FluidCorrection::is_near(const FluidNode& then, const FluidNode& now) const {
  using namespace safeguards::drift;

  const Primitive& w = now.w;
  const Change since = change_between(then.w, w);
  const double sound = std::sqrt(w.temperature);
  const double allowed =
      std::max(reynolds * then.relaxation_time * sound / steady_.width, steady_.is_viscous() ? 0 : inviscid_mach);
  const double convection = (steady_.space.domain.axes > 1 ? magnitude(since.u) : std::abs(since.u.x)) / sound;
  const auto [shorter, longer] = std::minmax(now.relaxation_time, then.relaxation_time);
  return convection <= allowed && relative_size(since, w) <= std::clamp(allowed, least_change, greatest_change) &&
         longer <= time_ratio * shorter + (steady_.is_viscous() ? 0 : 1e-4 * steady_.crossing_time());
}

bool FluidCorrection::update(const std::vector<Conserved>& U, const std::vector<double>& times,
                             const Continuation& continuation, const std::vector<ViscousFlux>& viscous) {
  bool serves =
      is_near() && pseudo_time_rate_ == continuation.pseudo_time_rate() && thinning_ == continuation.thinning();
  std::vector<FluidNode> state(times.size());
  for (size_t i = 0; i < state.size(); ++i) {
    const Primitive w = steady_.gas.primitive(U[i]);
    const double longest =
        steady_.is_kinetic() ? safeguards::longest_free_path * steady_.width / std::sqrt(w.temperature) : HUGE_VAL;
    state[i] = {w, std::min(times[i], longest), steady_.pseudo_time_rate(i, w, continuation.pseudo_time_rate())};
    if (!viscous.empty() && continuation.is_over() && largest_ < 1) state[i].viscous = viscous[i];
    serves = serves && is_near(fluid_.state()[i], state[i]);
  }
  if (serves) return false;
  has_factors_ = fluid_.linearise(std::move(state));
  pseudo_time_rate_ = continuation.pseudo_time_rate();
  thinning_ = continuation.thinning();
  return true;
}

Corrections FluidCorrection::solve(const std::vector<Conserved>& U, std::vector<Conserved> divergence,
                                   const std::vector<Conserved>& entering, const std::vector<double>& shares) {
  largest_ = has_factors_ ? 0 : HUGE_VAL;
  if (!has_factors_) return Corrections(steady_.mesh);
  steady_.totals.balance(divergence, entering);
  Corrections corrections = fluid_.solve(divergence, entering, steady_.totals.missing_mass(U));
  double squares = 0;
  for (size_t i = 0; i < U.size(); ++i) {
    const Primitive w = steady_.gas.primitive(U[i]);
    auto& [change, flux] = corrections.nodes[i];
    if (!shares.empty()) {
      change = shares[i] * change;
      flux = shares[i] * flux;
    }
    // The pressure changes by the same share as it would in the linearised state.
    change.log_density += change.temperature * (1 / state()[i].w.temperature - 1 / w.temperature);
    const double size = relative_size(change, w);
    largest_ = std::max(largest_, size);
    squares += size * size;
  }
  typical_ = std::sqrt(squares / static_cast<double>(U.size()));
  return corrections;
}

}  // namespace rarefy
