// Arithmetic on points.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/point.hpp"

namespace rarefy {

inline Point operator+(const Point& a, const Point& b) { return {a.x + b.x, a.y + b.y}; }
inline Point operator-(const Point& a, const Point& b) { return {a.x - b.x, a.y - b.y}; }
inline Point operator*(double s, const Point& a) { return {s * a.x, s * a.y}; }
inline double dot(const Point& a, const Point& b) { return a.x * b.x + a.y * b.y; }
inline double cross(const Point& a, const Point& b) { return a.x * b.y - a.y * b.x; }
// Not by std::hypot, which would tie a package to the glibc 2.35 that RHEL 9 lacks.
inline double magnitude(const Point& a) { return std::sqrt(dot(a, a)); }

inline double angle_between(const Point& a, const Point& b) { return std::abs(std::atan2(cross(a, b), dot(a, b))); }

// Its lowest and its highest corner.
inline std::pair<Point, Point> box_around(const Point* points, size_t count) {
  Point low = points[0];
  Point high = low;
  for (size_t i = 0; i < count; ++i) {
    low = {std::min(low.x, points[i].x), std::min(low.y, points[i].y)};
    high = {std::max(high.x, points[i].x), std::max(high.y, points[i].y)};
  }
  return {low, high};
}

}  // namespace rarefy
