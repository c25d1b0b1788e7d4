#include "solver/steady/newton.hpp"

#include <fmt/format.h>

#include <KokkosBlas1_axpby.hpp>
#include <KokkosBlas1_dot.hpp>
#include <KokkosBlas1_nrm2.hpp>
#include <KokkosBlas1_update.hpp>

#include "model/errors.hpp"
#include "solver/steady/gmres.hpp"
#include "solver/steady/preconditioner.hpp"
#include "solver/transfer.hpp"

namespace rarefy {
namespace {

enum Component : int { mass, momentum_x, momentum_y, energy };

// The components of U whose totals nothing can change. Each makes a family of steady states.
std::vector<int> conserved_components(const Problem& problem) {
  if (problem.has_end(BoundaryType::fixed) || problem.has_end(BoundaryType::outflow)) return {};
  std::vector<int> conserved{mass};
  const auto is_diffuse = [](const Boundary& end) {
    return end.type == BoundaryType::wall && end.accommodation(0) > 0;
  };
  if (is_diffuse(problem.boundary[0]) || is_diffuse(problem.boundary[1])) return conserved;
  const bool periodic = problem.has_end(BoundaryType::periodic);
  const std::array<double, 2>& force = problem.gas.force;
  if (periodic && force[0] == 0) conserved.push_back(momentum_x);
  if (problem.gas.tangential && force[1] == 0) conserved.push_back(momentum_y);
  if (force[1] == 0 && (!periodic || force[0] == 0)) conserved.push_back(energy);
  return conserved;
}

// Keeps one conserved total: mean . x stays what it was.
struct Pin {
  Vector mean, uniform;
  double value;

  Pin(const Discretization& space, const Residual& residual, int component, const Vector& x)
      : mean(residual.vector("mean")), uniform(residual.vector("uniform")) {
    const kernels::Unknowns& unknowns = residual.unknowns();
    const double length = space.problem.edges.back() - space.problem.edges.front();
    std::vector<double> weights(x.size());
    std::vector<double> ones(x.size());
    for (size_t node = 0; node < space.mesh.x.size(); ++node) {
      const size_t U = node * unknowns.stride() + unknowns.row;
      ones[U + component] = 1;
      weights[U + component] = space.mesh.weight[node] / length;
      const double potential = -space.problem.gas.force[0] * space.mesh.x[node] / (unknowns.speed * unknowns.speed);
      if (component == energy) weights[U + mass] = potential * weights[U + energy];
    }
    upload(mean, weights);
    upload(uniform, ones);
    value = KokkosBlas::dot(mean, x);
  }
};

class Newton {
 public:
  Newton(const Discretization& space, const State& initial)
      : residual_(space, initial),
        preconditioner_(residual_, conserved_components(space.problem)),
        x_(residual_.vector("x")),
        r_(residual_.vector("r")),
        step_(residual_.vector("step")),
        trial_(residual_.vector("trial")),
        trial_r_(residual_.vector("trial_r")),
        sound_rate_(residual_.unknowns().speed / (space.problem.edges.back() - space.problem.edges.front())) {
    start_from(initial);
    for (const int component : conserved_components(space.problem)) pins_.emplace_back(space, residual_, component, x_);
  }

  void start_from(const State& state) {
    residual_.pack(state, x_);
    residual_.evaluate(x_, r_);
    norm_ = KokkosBlas::nrm2(r_);
  }

  [[nodiscard]] double norm() const { return norm_; }
  [[nodiscard]] double round_off() const { return 2e-15 * KokkosBlas::nrm2(x_); }
  void store(const State& state) const { residual_.unpack(x_, state); }

  // A step of Newton's own is tried first. Where that fails, steps in pseudo-time lead the way, and lengthen again
  // as the residual falls.
  void iterate() {
    residual_.linearise(x_, shift_ * sound_rate_);
    if (!preconditioner_serves_) preconditioner_.factorise();
    const auto pinned = [&](const Vector& z, const Vector& out) {
      residual_.apply(z, out);
      for (const Pin& pin : pins_) KokkosBlas::axpy(KokkosBlas::dot(pin.mean, z), pin.mean, out);
    };
    const auto precondition = [&](const Vector& r, const Vector& z) { preconditioner_.apply(r, z); };
    gmres_.solve(pinned, precondition, r_, step_, shift_ > least_shift ? 1e-3 : 1e-6);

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
    for (const Pin& pin : pins_) KokkosBlas::axpy(pin.value - KokkosBlas::dot(pin.mean, trial_), pin.uniform, trial_);
    residual_.evaluate(trial_, trial_r_);
    const double norm = KokkosBlas::nrm2(trial_r_);
    if (!residual_.was_admissible() || !(norm < (shift_ > least_shift ? 3 : 1) * norm_)) return false;
    std::swap(x_, trial_);
    std::swap(r_, trial_r_);
    norm_ = norm;
    return true;
  }

  Residual residual_;
  Preconditioner preconditioner_;
  Gmres gmres_{120};
  Vector x_, r_, step_, trial_, trial_r_;
  std::vector<Pin> pins_;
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
