// Moves what a steady search has in place of g between a State and a Snapshot. All ranks must call these.
#pragma once

#include "model/results.hpp"
#include "solver/space/discretization.hpp"
#include "solver/space/state.hpp"

namespace rarefy {

void store_search(const Discretization& space, const State& state, Snapshot& snapshot);

// From a snapshot that has none of it, the state has none either.
void restore_search(const Discretization& space, const Snapshot& snapshot, State& state);

}  // namespace rarefy
