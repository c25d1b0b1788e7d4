// The velocity grid as kernels see it.
// A node's row of g holds its reduced distributions one after another, `size` entries each: the negative velocities,
// then the others, each half padded outwards to whole packs. Padding has zero speed and zero weight.
#pragma once

#include "kernels/core/portability.hpp"

namespace rarefy::kernels {

struct Velocities {
  int size;      // with padding
  int positive;  // index of the first v >= 0
  int first;     // index of the first true point
  int points;    // without padding
  const double* v;
  const double* weights;     // (p, size): w v^p for p = 0 to 3
  const double* derivative;  // (size, size): d/dv, column by column. Only under a force along x
  double spacing;            // of a uniform grid, else 0
  double inverse_spacing;
  double origin;        // where a uniform grid puts index 0
  double reach;         // the largest |u| about which the grid can hold a Maxwellian
  double narrowest[2];  // ... and its least width there: narrowest[0] + narrowest[1] sqrt|u|

  KOKKOS_FORCEINLINE_FUNCTION const double* weight(int power) const { return weights + power * size; }
  KOKKOS_FORCEINLINE_FUNCTION bool is_padding(int j) const { return j < first || j >= first + points; }
  KOKKOS_FORCEINLINE_FUNCTION int mirror(int j) const { return is_padding(j) ? j : 2 * first + points - 1 - j; }
};

}  // namespace rarefy::kernels
