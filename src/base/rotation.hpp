// A rotation about the origin.
#pragma once

#include <cmath>

#include "base/point.hpp"

namespace rarefy {

inline constexpr double one_degree = M_PI / 180;

struct Rotation {
  VectorOf<Point> axes{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};  // where it takes x, y and z

  // Anticlockwise about one of them.
  static Rotation about(int axis, double degrees) {
    const int first = (axis + 1) % max_axes;
    const int second = (axis + 2) % max_axes;
    Rotation turn;
    turn.axes[first][first] = turn.axes[second][second] = std::cos(degrees * one_degree);
    turn.axes[second][first] = -(turn.axes[first][second] = std::sin(degrees * one_degree));
    return turn;
  }
  // A body turns about z, then tilts about its own y, and then rolls about its own x.
  static Rotation by_degrees(double turn, double tilt = 0, double roll = 0) {
    return about(2, turn)(about(1, tilt)(about(0, roll)));
  }
  // Those three angles, as x, y and z.
  [[nodiscard]] Point degrees() const {
    const double turn = std::atan2(axes.x.y, axes.x.x) / one_degree;
    const double tilt = std::atan2(-axes.x.z, magnitude<2>(axes.x)) / one_degree;
    const Point rolled = by_degrees(turn, tilt).inverse()(axes.y);
    return {turn, tilt, std::atan2(rolled.z, rolled.y) / one_degree};
  }

  [[nodiscard]] bool is_none() const {
    return axes.x.x > 0 && axes.y.y > 0 && axes.x.y == 0 && axes.x.z == 0 && axes.y.z == 0;
  }
  [[nodiscard]] Rotation inverse() const {
    Rotation back;
    for (int i = 0; i < max_axes; ++i) back.axes[i] = {axes.x[i], axes.y[i], axes.z[i]};
    return back;
  }

  Point operator()(const Point& of) const { return is_none() ? of : dot(of, axes); }
  // After another.
  Rotation operator()(const Rotation& first) const {
    return {{(*this)(first.axes.x), (*this)(first.axes.y), (*this)(first.axes.z)}};
  }
};

}  // namespace rarefy
