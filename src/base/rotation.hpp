// A turn of the plane about the origin.
#pragma once

#include "base/vectors.hpp"

namespace rarefy {

inline constexpr double one_degree = M_PI / 180;

struct Rotation {
  double cosine = 1, sine = 0;

  static Rotation by_degrees(double angle) { return {std::cos(angle * one_degree), std::sin(angle * one_degree)}; }

  [[nodiscard]] bool is_none() const { return sine == 0; }
  [[nodiscard]] Rotation inverse() const { return {cosine, -sine}; }
  [[nodiscard]] Point operator()(const Point& of) const {
    return is_none() ? of : Point{cosine * of.x - sine * of.y, sine * of.x + cosine * of.y};
  }
  // Turns a vector whose components lie apart.
  void apply(double& x, double& y) const {
    const Point turned = (*this)({x, y});
    x = turned.x;
    y = turned.y;
  }
};

}  // namespace rarefy
