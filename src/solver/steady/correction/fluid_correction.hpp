// The linearised fluid equations of a search. They are factorised again only when the gas has moved too far.
#pragma once

#include "solver/steady/correction/hdg_solver.hpp"
#include "solver/steady/problem/steady_problem.hpp"
#include "solver/steady/safeguards/continuation.hpp"

namespace rarefy {

class FluidCorrection {
 public:
  explicit FluidCorrection(const SteadyProblem& steady);

  // Returns whether it has linearised anew. `times` (node) are those between collisions.
  bool update(const std::vector<kernels::Conserved>& U, const std::vector<double>& times,
              const Continuation& continuation, const std::vector<ViscousFlux>& viscous = {});

  // The change of U that cancels a divergence (node), and takes in more flux at the faces (point).
  // If `shares` (node) are given, it is only so much of that.
  [[nodiscard]] Corrections solve(const std::vector<kernels::Conserved>& U, std::vector<kernels::Conserved> divergence,
                                  const std::vector<kernels::Conserved>& entering,
                                  const std::vector<double>& shares = {});

  [[nodiscard]] const std::vector<FluidNode>& state() const { return fluid_.state(); }
  // The largest relative change that the last solution asked for.
  [[nodiscard]] double largest() const { return largest_; }
  // Likewise, the root mean square.
  [[nodiscard]] double typical() const { return typical_; }
  // Only then can the equations serve for more than one step.
  [[nodiscard]] bool is_near() const { return has_factors_ && largest_ <= safeguards::linear_change; }

 private:
  [[nodiscard]] bool is_near(const FluidNode& then, const FluidNode& now) const;

  const SteadyProblem& steady_;
  HdgSolver fluid_;
  bool has_factors_ = false;
  double thinning_ = 1, pseudo_time_rate_ = 0;  // of those
  double largest_ = 0, typical_ = 0;
};

}  // namespace rarefy
