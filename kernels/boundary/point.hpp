// A point of the boundary, as each type sees it when it says what enters the gas.
#pragma once

#include "kernels/dg/domain.hpp"
#include "kernels/gas/modulated_maxwellian.hpp"

namespace rarefy::kernels {

struct BoundaryPoint {
  Turn turn;
  double inwards;  // 1 if the line runs from the boundary into the gas, else -1
  Maxwellian M;    // of the gas's trace

  // Rows of scratch. The last two have all reduced distributions.
  double* gaussian;  // M's
  double* spare;
  double* inner;  // the gas's trace
  double* entering;

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION typename Lanes::Pack inward_speed(const Velocities& grid, int j) const {
    return inwards * turn.normal_part([&](int axis) { return Lanes::load(grid.v(axis) + j); });
  }
};

}  // namespace rarefy::kernels
