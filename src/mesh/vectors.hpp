// Arithmetic on points. It is apart from Point, which is public, so that it cannot clash with a user's own.
#pragma once

#include <cmath>

#include "mesh/point.hpp"

namespace rarefy {

inline Point operator+(const Point& a, const Point& b) { return {a.x + b.x, a.y + b.y}; }
inline Point operator-(const Point& a, const Point& b) { return {a.x - b.x, a.y - b.y}; }
inline Point operator*(double s, const Point& a) { return {s * a.x, s * a.y}; }
inline double dot(const Point& a, const Point& b) { return a.x * b.x + a.y * b.y; }
inline double cross(const Point& a, const Point& b) { return a.x * b.y - a.y * b.x; }
inline double magnitude(const Point& a) { return std::sqrt(dot(a, a)); }

}  // namespace rarefy
