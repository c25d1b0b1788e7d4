#include "solver/steady/search.hpp"

#include <fmt/format.h>

#include <memory>

#include "model/errors.hpp"
#include "solver/profile.hpp"
#include "solver/steady/fluid_method.hpp"
#include "solver/steady/judge.hpp"
#include "solver/steady/kinetic_method.hpp"

namespace rarefy {
namespace {

// An iteration is the steps of a method that cut the residual a hundredfold, or ten of them. Where few iterations are
// left, each takes on more.
struct IterationSize {
  IterationSize(const SteadyGoal& goal, const SteadyOutcome& so_far) {
    const int left = goal.iterations - so_far.iterations;
    const double pace = std::pow(0.01 * goal.residual / so_far.residual, 1.0 / left);
    residual = so_far.residual * std::clamp(pace, 1e-7, 1e-2);
    steps = std::clamp(200 / left, 10, 50);
  }

  double residual;
  int steps;
};

std::string failure_message(const SteadyOutcome& outcome, const SteadyGoal& goal, bool is_at_round_off) {
  return fmt::format(
      "no steady state after {} iterations: the residual is {:.3g}, and time.steady is {:.3g}. Over the boundaries, "
      "mass, "
      "momentum and energy are out of balance by {:.2g}, {:.2g} and {:.2g}. {}",
      outcome.iterations, outcome.residual, goal.residual, outcome.imbalance.mass, outcome.imbalance.momentum,
      outcome.imbalance.energy,
      is_at_round_off
          ? "That is round-off, so raise time.steady"
          : "Raise time.iterations, refine the mesh at any shock, or give time.end to see whether the flow settles");
}

}  // namespace

SteadyOutcome find_steady_state(const Discretization& space, const State& initial, const State& state,
                                const SteadyGoal& goal, Progress& progress, const SteadyObserver& proceed) {
  static const std::string name = "rarefy::steady";
  const Region region(name);
  const SteadyProblem problem(space, initial);
  SteadyOutcome outcome{0, 1};
  if (!proceed(outcome, {})) return outcome;

  const bool is_resumed = progress.steps > 0;
  const bool sweeps = space.setup.scheme.kinetic();
  const std::unique_ptr<SteadyMethod> method =
      sweeps ? std::unique_ptr<SteadyMethod>(
                   std::make_unique<KineticMethod>(problem, state, problem.start_from(state, is_resumed), goal))
             : std::make_unique<FluidMethod>(problem, state, problem.start_from(state, is_resumed));
  Judge judge(problem, goal);
  for (;;) {
    const IterationSize until(goal, outcome);
    Assessment assessment;
    int steps = 0;
    do {
      judge.weigh(assessment = method->advance(), outcome);
      outcome.sweeps += sweeps ? 1 : 0;
    } while (++steps < until.steps && !outcome.converged && outcome.residual > until.residual &&
             !judge.is_at_round_off());
    // A state that was steady already has only been checked.
    if (!(is_resumed && outcome.converged && outcome.iterations == 0 && steps == 1)) {
      ++outcome.iterations;
      ++progress.steps;
    }
    method->publish();
    if (!proceed(outcome, assessment.loads) || outcome.converged) return outcome;
    if (judge.is_at_round_off() || outcome.iterations == goal.iterations)
      throw SolutionError(failure_message(outcome, goal, judge.is_at_round_off()));
  }
}

}  // namespace rarefy
