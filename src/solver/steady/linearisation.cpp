#include "solver/steady/linearisation.hpp"

namespace rarefy {

using namespace kernels;

namespace {

// One sweep relaxes f to a given target, and so carries stress, heat and internal energy alike.
Gas gas_of_one_step(const SteadyProblem& problem) {
  Gas gas = problem.gas;
  if (problem.is_kinetic()) gas.prandtl = gas.rotational_collisions = 1;
  return gas;
}

}  // namespace

Linearisation::Linearisation(const SteadyProblem& problem)
    : problem_(problem),
      fluid_(problem.mesh, gas_of_one_step(problem), problem.typical, problem.pins.holds_shock(),
             problem.tries_float_factors()) {}

// The denser the gas, the less a change of its flow takes to outweigh viscosity.
bool Linearisation::is_near(const FluidNode& then, const FluidNode& now) const {
  const Primitive& w = now.w;
  const Change since{std::log(w.density / then.w.density), w.ux - then.w.ux, w.uy - then.w.uy,
                     w.temperature - then.w.temperature};
  const double sound = std::sqrt(w.temperature);
  const double allowed = std::max(50 * then.relaxation_time * sound / problem_.width, problem_.is_viscous() ? 0 : 0.01);
  const double convection = magnitude({since.ux, problem_.space.domain.axes > 1 ? since.uy : 0}) / sound;
  const auto [shorter, longer] = std::minmax(now.relaxation_time, then.relaxation_time);
  return convection <= allowed && relative_size(since, w) <= std::clamp(allowed, 0.1, 0.5) &&
         longer <= 2 * shorter + (problem_.is_viscous() ? 0 : 1e-4 * problem_.crossing_time());
}

bool Linearisation::update(const std::vector<Conserved>& U, const std::vector<double>& times,
                           const Continuation& continuation, const std::vector<ViscousFlux>& viscous) {
  bool serves = is_near() && shift_ == continuation.shift() && thinning_ == continuation.thinning();
  std::vector<FluidNode> state(times.size());
  for (size_t i = 0; i < state.size(); ++i) {
    const Primitive w = problem_.gas.primitive(U[i]);
    // In a sweep, walls end a free path, so a longer one adds no viscosity.
    const double longest = problem_.is_kinetic() ? 0.1 * problem_.width / std::sqrt(w.temperature) : HUGE_VAL;
    state[i] = {w, std::min(times[i], longest), problem_.shift_at(i, w, continuation.shift())};
    if (!viscous.empty() && continuation.is_over() && largest_ < 1) state[i].viscous = viscous[i];
    serves = serves && is_near(fluid_.state()[i], state[i]);
  }
  if (serves) return false;
  has_factors_ = fluid_.linearise(std::move(state));
  shift_ = continuation.shift();
  thinning_ = continuation.thinning();
  return true;
}

Corrections Linearisation::solve(const std::vector<Conserved>& U, std::vector<Conserved> divergence,
                                 const std::vector<Conserved>& entering, const std::vector<double>& shares) {
  largest_ = has_factors_ ? 0 : HUGE_VAL;
  if (!has_factors_) return Corrections(problem_.mesh);
  problem_.pins.balance(divergence, entering);
  Corrections corrections = fluid_.solve(divergence, entering, problem_.pins.missing_mass(U));
  double squares = 0;
  for (size_t i = 0; i < U.size(); ++i) {
    const Primitive w = problem_.gas.primitive(U[i]);
    auto& [change, flux] = corrections.nodes[i];
    if (!shares.empty()) {
      change = as_change(shares[i] * as_vector(change));
      flux = shares[i] * flux;
    }
    // The pressure changes by the same share as it would in the linearised state.
    change.density += change.temperature * (1 / state()[i].w.temperature - 1 / w.temperature);
    const double size = relative_size(change, w);
    largest_ = std::max(largest_, size);
    squares += size * size;
  }
  typical_ = std::sqrt(squares / static_cast<double>(U.size()));
  return corrections;
}

}  // namespace rarefy
