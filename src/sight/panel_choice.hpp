// Chooses the directions of a polar grid: few, and where they are needed.
#pragma once

#include "sight/sightlines.hpp"

namespace rarefy {

struct Panels {
  std::vector<double> cuts;  // as a DirectionRule takes them
  int directions;            // in the quarter turn
  double error;              // the worst, as a share of what is allowed
};

// The directions of the long walls, and both ends.
std::vector<double> cuts_at_walls(const Sightlines& sight);

// The fewest directions that meet the demands; or else the best of at most so many.
Panels choose_panels(const Sightlines& sight, int most_directions);

}  // namespace rarefy
