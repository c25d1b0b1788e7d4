// The geometry of points.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/point.hpp"

namespace rarefy {

inline double cross(const Point& a, const Point& b) { return a.x * b.y - a.y * b.x; }

template <class N = double>
N cross(const VectorOf<N>& a, const VectorOf<N>& b) {
  return a.x * b.y - a.y * b.x;
}

inline double angle_between(const Point& a, const Point& b) { return std::abs(std::atan2(cross(a, b), dot(a, b))); }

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
