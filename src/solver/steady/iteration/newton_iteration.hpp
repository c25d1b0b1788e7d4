// The steady Navier-Stokes and Euler equations. The fluid correction is all that a step needs, with the viscosity
// held at its last value. Anderson's acceleration makes up for that.
#pragma once

#include "solver/steady/correction/fluid_correction.hpp"
#include "solver/steady/iteration/anderson.hpp"
#include "solver/steady/iteration/fluid_start.hpp"

namespace rarefy {

class NewtonIteration : public Iteration {
 public:
  NewtonIteration(const SteadyProblem& steady, const State& state, const std::vector<kernels::Conserved>& U);

  Assessment advance() override;
  void publish() override;
  [[nodiscard]] FluidStart as_start() const;

 private:
  [[nodiscard]] std::vector<double> relaxation_times() const;
  void mix(const std::vector<kernels::Conserved>& last_U, const std::vector<kernels::Primitive>& last_faces);

  const SteadyProblem& steady_;
  const WholeMesh& mesh_;
  const State& state_;
  FluidCorrection correction_;
  Continuation continuation_;
  Anderson anderson_;  // each rank has the whole vectors
  std::vector<kernels::Conserved> U_;
  std::vector<kernels::Primitive> faces_;  // (point)
};

}  // namespace rarefy
