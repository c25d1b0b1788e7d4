// Newton's method with pseudo-time continuation.
#pragma once

#include <functional>

#include "model/results.hpp"
#include "solver/space/discretization.hpp"
#include "solver/state.hpp"

namespace rarefy {

// Moves `state` to the steady state that has the conserved totals of `initial`. `proceed` sees each iterate.
SteadyOutcome find_steady_state(const Discretization& space, const State& initial, const State& state,
                                const SteadyGoal& goal, Progress& progress,
                                const std::function<bool(const SteadyOutcome&)>& proceed);

}  // namespace rarefy
