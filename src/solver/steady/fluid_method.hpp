// The steady Navier-Stokes and Euler equations. The fluid correction is all that a step needs, with the viscosity
// held at its last value. Anderson's acceleration makes up for that.
#pragma once

#include "solver/steady/anderson.hpp"
#include "solver/steady/fluid_start.hpp"
#include "solver/steady/linearisation.hpp"

namespace rarefy {

class FluidMethod : public SteadyMethod {
 public:
  FluidMethod(const SteadyProblem& problem, const State& state, const std::vector<kernels::Conserved>& U);

  Assessment advance() override;
  void publish() override;
  [[nodiscard]] FluidStart as_start() const;

 private:
  void start(const std::vector<kernels::Conserved>& U);
  [[nodiscard]] std::vector<double> relaxation_times() const;
  void mix(const std::vector<kernels::Conserved>& last_U, const std::vector<kernels::Primitive>& last_faces);

  const SteadyProblem& problem_;
  const WholeMesh& mesh_;
  const State& state_;
  Linearisation linear_;
  Continuation continuation_;
  Anderson anderson_;  // each rank has the whole vectors
  std::vector<kernels::Conserved> U_;
  std::vector<kernels::Primitive> faces_;  // (point)
};

}  // namespace rarefy
