// Chooses the velocity grid in three dimensions. Its cost is the cube of its points, so each axis gets the fewest that
// hold the case's Maxwellians, in the rule and the box that suit those best.
#pragma once

#include <vector>

#include "survey/surveys.hpp"

namespace rarefy {

// For a mesh from a file: x along a fast stream, and the axes square to its mirrors and to most of its flat faces.
Rotation solid_axes_for(const Problem& problem);

// Gives the grid what the case leaves open of it. `missed` has the gases that earlier choices did not hold.
void choose_solid_grid(const Settings& settings, const Surveys& surveys, const std::vector<GasState>& missed,
                       Problem& problem);

}  // namespace rarefy
