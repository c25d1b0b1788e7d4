// Takes the directions of a velocity grid from the mesh.
#pragma once

#include "survey/surveys.hpp"

namespace rarefy {

// About an axis a beam ends on the last ray, which lies half a step from the radius. With these it lands 1% too dense.
inline constexpr int polar_rays = 16;

// The velocity of the fastest gas that an opening is given at the start.
Point stream_of(const Problem& problem);

// Of a plane mesh from a file: the velocity.turn that lays the grid along most of its straight walls; or else along the
// stream, or along its straight openings.
double turn_for(const Problem& problem);

// Gives a polar grid what the case leaves open of it.
void fill_polar_grid(const Settings& settings, const Surveys& surveys, const VelocityNeeds& needs, Problem& problem);

// Puts a polar grid in place of a steady case's product grid, if that lacks directions which long walls or a beam need.
void add_needed_directions(const Surveys& surveys, const VelocityNeeds& needs, Problem& problem);

}  // namespace rarefy
