// Stress and heat flux, between the axes of a turned velocity grid and those of the drawing.
#pragma once

#include "base/rotation.hpp"
#include "kernels/gas/moments.hpp"

namespace rarefy {

// A tensor turns once for each of its indices.
inline kernels::StressAndHeat turned_closure(const Rotation& turn, kernels::StressAndHeat of) {
  of.heat = turn(of.heat);
  of.internal.flux = turn(of.internal.flux);
  VectorOf<Point> half;
  for (int i = 0; i < max_axes; ++i) {
    Point row;
    for (int j = 0; j < max_axes; ++j) row[j] = of.stress(i, j);
    for (int j = 0; j < max_axes; ++j) half[j][i] = turn(row)[j];
  }
  for (int i = 0; i < max_axes; ++i) {
    for (int j = i; j < max_axes; ++j) of.stress(i, j) = turn(half[i])[j];
  }
  return of;
}

}  // namespace rarefy
