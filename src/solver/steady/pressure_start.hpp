// Gas would take many sweeps to fill or drain a long duct. So where the pressures at its ends differ by a large factor,
// the search starts from a pressure that falls from one to the other.
#pragma once

#include "solver/steady/method.hpp"

namespace rarefy {

// (node): the initial gas, at that pressure. It stays as it is in any other problem.
std::vector<kernels::Conserved> pressure_start(const SteadyProblem& problem);

}  // namespace rarefy
