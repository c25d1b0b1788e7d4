// Iterates to a steady state, and judges when it is reached.
#pragma once

#include <functional>
#include <optional>

#include "kernels/boundary/loads.hpp"
#include "model/results.hpp"
#include "solver/space/discretization.hpp"
#include "solver/space/state.hpp"

namespace rarefy {

// Sees the state at the start, where it gets no loads, and after each iteration, with those at this rank's points. It
// may end the search by returning false.
using SteadyObserver = std::function<bool(SteadyOutcome&, const std::optional<std::vector<kernels::PointLoad>>& loads)>;

// Moves `state` to the steady state that has the conserved totals of `initial`, which need have no g.
SteadyOutcome find_steady_state(const Discretization& space, const State& initial, State& state, const SteadyGoal& goal,
                                Progress& progress, const SteadyObserver& proceed);

}  // namespace rarefy
