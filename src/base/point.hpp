// A place or a vector in the plane. In one dimension y is zero.
#pragma once

namespace rarefy {

struct Point {
  double x = 0;
  double y = 0;

  [[nodiscard]] double along(int axis) const { return axis == 0 ? x : y; }
  [[nodiscard]] Point with(int axis, double value) const { return axis == 0 ? Point{value, y} : Point{x, value}; }
};

}  // namespace rarefy
