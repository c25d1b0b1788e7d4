// A dense gas between openings is driven by a tiny share of its pressure. Any error in its temperature outweighs that,
// and would lead the sweeps far astray. So they start from the answer of the Navier-Stokes equations.
#pragma once

#include <optional>

#include "kernels/fluid/hdg_fluxes.hpp"
#include "solver/steady/iteration/iteration.hpp"

namespace rarefy {

struct FluidStart {
  List<kernels::Conserved> U;          // (node)
  List<kernels::ViscousFlux> viscous;  // (node)
};

// None for any other gas, or if those equations find no answer.
std::optional<FluidStart> fluid_start(const SteadyProblem& steady, const State& initial);

}  // namespace rarefy
