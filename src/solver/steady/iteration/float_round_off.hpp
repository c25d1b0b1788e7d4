// Sweeps in floats cannot bring the error below their own round-off. This tells how large that is, and when the search
// must go on in doubles to reach its goal.
#pragma once

#include "solver/steady/iteration/iteration.hpp"
#include "solver/steady/sweep/transport.hpp"

namespace rarefy {

class FloatRoundOff {
 public:
  // `goal` is the relative residual that is asked for.
  FloatRoundOff(const SteadyProblem& steady, double goal);

  [[nodiscard]] Transport::Precision first_precision() const;

  // After a sweep in floats, whose f is so far from equilibrium. Raises the error to the noise, if it seems smaller,
  // and returns whether floats still serve.
  bool allows(const List<kernels::Conserved>& U, double non_equilibrium, Assessment& assessment);

 private:
  const SteadyProblem& steady_;
  double goal_;
  double knudsen_;
  bool is_near_uniform_;  // floats then count from the typical gas
  double best_ = HUGE_VAL;
  int since_best_ = 0;
};

}  // namespace rarefy
