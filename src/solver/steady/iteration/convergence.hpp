// "Done" means that the fields and the loads have stopped changing, and that the boundaries balance.
#pragma once

#include "model/results.hpp"
#include "solver/steady/iteration/iteration.hpp"

namespace rarefy {

class Convergence {
 public:
  Convergence(const SteadyProblem& steady, const SteadyGoal& goal) : steady_(steady), goal_(goal) {}

  // Sets the outcome's residual, imbalances, change of loads and verdict.
  void weigh(const Assessment& of, SteadyOutcome& outcome);

  [[nodiscard]] bool is_at_round_off() const { return is_at_round_off_; }
  [[nodiscard]] bool has_stalled() const { return has_stalled_; }

 private:
  void weigh_loads(const Assessment& of, SteadyOutcome& outcome);

  const SteadyProblem& steady_;
  const SteadyGoal& goal_;
  std::vector<kernels::Conserved> last_totals_;  // (boundary)
  double best_ = HUGE_VAL;
  int since_best_ = 0;
  std::array<double, 2> least_{HUGE_VAL, HUGE_VAL};
  int since_progress_ = 0;
  bool is_at_round_off_ = false, has_stalled_ = false;
};

}  // namespace rarefy
