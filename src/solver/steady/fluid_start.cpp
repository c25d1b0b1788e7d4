#include "solver/steady/fluid_start.hpp"

#include "solver/steady/fluid_method.hpp"
#include "solver/steady/pressure_start.hpp"

namespace rarefy {

std::optional<FluidStart> fluid_start(const SteadyProblem& problem, const State& initial) {
  Setup setup = problem.space.setup;
  if (setup.axes() == 1 || !setup.has_opening() || setup.gas.expands || problem.least_knudsen() > 0.003) return {};
  setup.scheme.equations = Equations::navier_stokes;
  const Discretization space(std::move(setup), problem.space.ranks);
  const SteadyProblem fluid(space, initial);
  FluidMethod method(fluid, initial, pressure_start(fluid));
  for (int step = 0; step < 60; ++step) {
    const Assessment found = method.advance();
    if (found.is_genuine && found.error <= 1e-3 * found.signal + fluid.round_off()) return method.as_start();
  }
  return {};
}

}  // namespace rarefy
