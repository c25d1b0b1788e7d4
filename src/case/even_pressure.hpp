// About an axis, the grid sums a Maxwellian's pressure along x by one rule, and across by another. Their errors differ,
// and vary with the temperature. So uneven heat makes a false stress, which stirs a dense gas in a steady search: its
// viscous stress is only Kn^2 times the pressure. Marching takes a Maxwellian's fluxes in closed form, and is safe.
#pragma once

#include "case/settings.hpp"
#include "case/surveys.hpp"

namespace rarefy {

// Widens and refines what the case leaves open of its grid, until that stress is too small to matter.
void keep_pressure_even(const Settings& settings, const Surveys& surveys, Setup& setup);

}  // namespace rarefy
