// Starts from the gas of an earlier run, on any mesh, order and velocity grid.
#pragma once

#include "solver/space/discretization.hpp"
#include "solver/space/state.hpp"

namespace rarefy {

// Puts the problem's stored gas in place of these values (node), where it has any.
void take_stored_moments(const Discretization& space, std::vector<kernels::Conserved>& U);

// Gives a search what stands for g. Where nothing is known of what hits the border, that has no mass.
void take_stored_departure(const Discretization& space, State& state);

}  // namespace rarefy
