// The pressure that a velocity grid finds in a Maxwellian errs by a share which varies with the temperature. A dense
// gas of uneven temperature yields to that as to any pressure: between openings it flows, and about an axis, where the
// grid errs otherwise along x than across, it is stirred.
#pragma once

#include "survey/surveys.hpp"

namespace rarefy {

// The share of the pressure by which the grid of a steady flow may err, at any of its temperatures.
double even_pressure_tolerance(const Surveys& surveys, const Problem& problem);

// For a steady flow in two dimensions. Changes those settings of its grid that the case leaves open, until that false
// flow is far weaker than thermal creep. Warns if the others do not allow it.
void keep_pressure_even(Settings& settings, const Surveys& surveys, Problem& problem);

}  // namespace rarefy
