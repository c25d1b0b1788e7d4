// Quadrature over the direction of flight in a quarter turn, which a polar grid mirrors into the other three.
#pragma once

#include <vector>

namespace rarefy {

// Cuts divide the quarter into panels, and each has a Gauss rule. The directions so crowd towards the cuts, where
// grazing flight along a wall, or the edge of a beam, needs them. All angles are in radians.
struct DirectionRule {
  DirectionRule() = default;
  // The cuts rise from 0 to a quarter turn. Panels share the directions evenly, and the widest take the rest.
  DirectionRule(const std::vector<double>& cuts, int count);

  std::vector<double> angles, weights;  // in rising order
};

}  // namespace rarefy
