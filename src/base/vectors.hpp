// The geometry of points.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/point.hpp"

namespace rarefy {

inline Point cross_product(const Point& a, const Point& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

// Its part along z, which is all of it in a plane.
inline double cross(const Point& a, const Point& b) { return cross_product(a, b).z; }

inline Point direction_of(const Point& a) { return 1 / magnitude(a) * a; }

// Some unit vector at right angles to this one.
inline Point perpendicular_to(const Point& a) {
  return direction_of(cross_product(unit_vector(std::abs(a.z) < 0.7 * magnitude(a) ? 2 : 0), a));
}

inline double angle_between(const Point& a, const Point& b) {
  return std::atan2(magnitude(cross_product(a, b)), dot(a, b));
}

// No drawing is likely to be square to this direction.
inline constexpr Point skew_direction{0.8137976813, 0.5811481170, 0.3271946968};

// Its lowest and its highest corner.
inline std::pair<Point, Point> box_around(const Point* points, size_t count) {
  Point low = points[0];
  Point high = low;
  for (size_t i = 0; i < count; ++i) {
    for (int axis = 0; axis < max_axes; ++axis) {
      low[axis] = std::min(low[axis], points[i][axis]);
      high[axis] = std::max(high[axis], points[i][axis]);
    }
  }
  return {low, high};
}

}  // namespace rarefy
