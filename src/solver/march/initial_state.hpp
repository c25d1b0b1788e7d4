// Puts the problem's initial data on the device.
#pragma once

#include "solver/space/discretization.hpp"
#include "solver/space/state.hpp"

namespace rarefy {

// M on the velocity grid, as the device has a row.
std::vector<double> maxwellian_row(const Discretization& space, const kernels::Maxwellian& M);

// U at the nodes with its Maxwellians, and outside fixed ends. `as_stored` heeds the problem's stored gas, if it has
// one.
void set_initial_moments(const Discretization& space, const State& state, bool as_stored = true);

// Whether the first g is zero. The state need then have no rows for it.
bool starts_in_equilibrium(const Problem& problem);

// Then g, if the equations have it, and what enters at fixed ends for the rest of the run.
void set_initial_distribution(const Discretization& space, const State& state);

}  // namespace rarefy
