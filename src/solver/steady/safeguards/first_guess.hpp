// Starts that are nearer the answer than the initial gas.
#pragma once

#include "solver/steady/problem/steady_problem.hpp"

namespace rarefy {

// Gives next to empty nodes some gas. It does so only where gas can enter, so that the start is but a guess.
void fill_vacuum(const Discretization& space, const State& initial);

// (node): the initial gas. In a long duct, which would take many sweeps to fill or drain, its pressure falls from one
// end's to the other's.
List<kernels::Conserved> pressure_start(const SteadyProblem& steady);

}  // namespace rarefy
