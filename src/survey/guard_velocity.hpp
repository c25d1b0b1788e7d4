// Warns of a velocity grid that misses the initial gas or what a boundary emits, or refuses it.
#pragma once

#include "survey/surveys.hpp"

namespace rarefy {

void guard_velocity_grid(Settings& settings, const Sampling& sampling, const BoundarySampling& boundaries,
                         const Problem& problem, const Surveys& surveys);

}  // namespace rarefy
