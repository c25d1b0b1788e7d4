#include "solver/steady/newton.hpp"

#include <fmt/format.h>

#include <KokkosBlas1_update.hpp>
#include <memory>

#include "model/errors.hpp"
#include "solver/steady/banded_preconditioner.hpp"
#include "solver/steady/fluid_preconditioner.hpp"
#include "solver/steady/products.hpp"

namespace rarefy {
namespace {

std::unique_ptr<Preconditioner> make_preconditioner(Residual& residual, const State& initial) {
  if (residual.space().domain.axes == 1) return std::make_unique<BandedPreconditioner>(residual);
  return std::make_unique<FluidPreconditioner>(residual, initial);
}

class Newton {
 public:
  Newton(const Discretization& space, const State& initial)
      : residual_(space, initial),
        pins_(residual_, initial),
        preconditioner_(make_preconditioner(residual_, initial)),
        gmres_(space.ranks, SteadyGoal::krylov_iterations(space.domain.axes)),
        tolerance_(space.domain.axes == 1 ? 1e-6 : 1e-3),
        x_(residual_.vector("x")),
        r_(residual_.vector("r")),
        step_(residual_.vector("step")),
        trial_(residual_.vector("trial")),
        trial_r_(residual_.vector("trial_r")),
        sound_rate_(residual_.unknowns().speed / space.setup.mesh->length(0)) {
    start_from(initial);
  }

  void start_from(const State& state) {
    residual_.pack(state, x_);
    residual_.evaluate(x_, r_);
    norm_ = rarefy::norm(residual_.space().ranks, r_);
  }

  [[nodiscard]] double norm() const { return norm_; }
  [[nodiscard]] double round_off() const { return 2e-15 * rarefy::norm(residual_.space().ranks, x_); }
  void store(const State& state) const { residual_.unpack(x_, state); }

  // A step of Newton's own is tried first. Where that fails, steps in pseudo-time lead the way, and lengthen again
  // as the residual falls.
  void iterate() {
    residual_.linearise(x_, shift_ * sound_rate_);
    if (!preconditioner_serves_) preconditioner_->factorise();
    const auto pinned = [&](const Vector& z, const Vector& out) {
      residual_.apply(z, out);
      pins_.regularise(z, out);
    };
    const auto precondition = [&](const Vector& r, const Vector& z) { preconditioner_->apply(r, z); };
    gmres_.solve(pinned, precondition, r_, step_, shift_ > least_shift ? 1e-3 : tolerance_);

    const double before = norm_;
    const bool accepted = try_step(1) || try_step(0.5);
    preconditioner_serves_ = shift_ == least_shift && norm_ < 0.01 * before;
    shift_ = accepted ? std::max(least_shift, shift_ * std::clamp(0.3 * norm_ / before, 0.01, 0.7))
                      : std::max(1.0, 10 * shift_);
  }

 private:
  static constexpr double least_shift = 1e-9;

  bool try_step(double length) {
    KokkosBlas::update(1.0, x_, length, step_, 0.0, trial_);
    pins_.restore(trial_);
    residual_.evaluate(trial_, trial_r_);
    const double norm = rarefy::norm(residual_.space().ranks, trial_r_);
    if (!residual_.was_admissible() || !(norm < (shift_ > least_shift ? 3 : 1) * norm_)) return false;
    std::swap(x_, trial_);
    std::swap(r_, trial_r_);
    norm_ = norm;
    return true;
  }

  Residual residual_;
  const Pins pins_;
  std::unique_ptr<Preconditioner> preconditioner_;
  Gmres gmres_;
  double tolerance_;  // of the linear solve in a step of Newton's own
  Vector x_, r_, step_, trial_, trial_r_;
  double sound_rate_;
  double norm_ = 0;
  double shift_ = least_shift;  // 1 over the pseudo-time step, in units of the sound rate
  bool preconditioner_serves_ = false;
};

}  // namespace

SteadyOutcome find_steady_state(const Discretization& space, const State& initial, const State& state,
                                const SteadyGoal& goal, Progress& progress,
                                const std::function<bool(const SteadyOutcome&)>& proceed) {
  static const std::string name = "rarefy::steady";
  const kernels::Region region(name);
  Newton newton(space, initial);
  const double reference = newton.norm();
  newton.start_from(state);

  SteadyOutcome outcome;
  for (;; ++outcome.iterations, ++progress.steps) {
    outcome.residual = reference > 0 ? newton.norm() / reference : 0;
    // A gas that is hardly driven reaches round-off before its goal. It cannot be solved better, so it is done.
    const bool at_round_off = newton.norm() <= newton.round_off();
    outcome.converged = outcome.residual <= goal.residual || (at_round_off && goal.residual >= 1e-14);
    if (!proceed(outcome) || outcome.converged) return outcome;
    if (at_round_off || outcome.iterations == goal.iterations) {
      throw SolutionError(
          fmt::format("no steady state after {} iterations: the residual is {:.3g}, and time.steady is {:.3g}. {}",
                      outcome.iterations, outcome.residual, goal.residual,
                      at_round_off ? "That is round-off, so raise time.steady"
                                   : "Raise time.iterations, or give time.end to see whether the flow settles"));
    }
    newton.iterate();
    newton.store(state);
  }
}

}  // namespace rarefy
