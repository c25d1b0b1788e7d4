// How an element numbers its nodes, and the points of its faces: with the first axis fastest. A face has the element's
// other axes, in their order.
#pragma once

#include "base/point.hpp"

namespace rarefy {

// base^exponent, for an exponent up to the number of axes.
RAREFY_ANYWHERE constexpr int raised(int base, int exponent) {
  int power = 1;
  for (int axis = 0; axis < max_axes; ++axis) power *= axis < exponent ? base : 1;
  return power;
}

// The place of a node along an axis, where each has so many.
RAREFY_ANYWHERE constexpr int digit(int number, int base, int axis) { return number / raised(base, axis) % base; }

// The element's axis that is the first (0) or the second (1) of a face across this one.
RAREFY_ANYWHERE constexpr int axis_within(int across, int own) { return own < across ? own : own + 1; }

// How the neighbour counts along a face. Its axes are ours, swapped or not, and each then reversed or not.
struct Orientation {
  static constexpr int count = 8;
  int bits = 0;

  RAREFY_ANYWHERE constexpr bool reverses(int its_axis) const { return (bits >> its_axis) % 2 == 1; }
  RAREFY_ANYWHERE constexpr int its_axis(int own) const { return bits < 4 ? own : 1 - own; }

  // Its number for a point, where each axis has so many.
  RAREFY_ANYWHERE constexpr int operator()(int point, int base) const {
    if (bits < 2 && point < base) return bits == 0 ? point : base - 1 - point;
    const auto along = [&](int axis) {
      const int own = digit(point, base, its_axis(axis));
      return reverses(axis) ? base - 1 - own : own;
    };
    return along(0) + base * along(1);
  }
  // Its coordinates of a place, which count from the middle.
  RAREFY_ANYWHERE Point operator()(const Point& within) const {
    return {(reverses(0) ? -1 : 1) * within[its_axis(0)], (reverses(1) ? -1 : 1) * within[its_axis(1)]};
  }
  RAREFY_ANYWHERE constexpr Orientation inverse() const { return {bits == 5 || bits == 6 ? 11 - bits : bits}; }
};

}  // namespace rarefy
