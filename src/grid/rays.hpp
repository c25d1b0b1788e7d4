// Quadrature over the velocity across an axis of symmetry: a speed s, at an angle w from the radius.
// f is even in w, so the rays cover one half of the circle, and count twice.
#pragma once

#include <vector>

#include "model/problem.hpp"

namespace rarefy {

struct RayRule {
  // The speeds are max q^(3/2), for the Gauss points q of (0, 1). They crowd near 0, since molecules that fly along a
  // tube carry much of its rarefied flow. Under the hermite rule they are a HermiteRule. The angles are the middles of
  // equal steps, from pi down to 0. A polar grid has a HermiteRule of the whole speed, and in a plane no angles here.
  explicit RayRule(const VelocitySettings& settings);

  std::vector<double> speeds;
  std::vector<double> weights;  // (speed): of s ds dw, on any ray
  std::vector<double> cosines, sines;

  // The matrix of -d/dw (sin(w) f), row by row. A flux reads the ray that it leaves, `lead` rays ahead, and so many
  // behind as make three.
  [[nodiscard]] std::vector<std::vector<double>> turning(int lead) const;
};

}  // namespace rarefy
