// The force on g:  D += eps a . grad_v g.  Its effect on M lies in the span of m M, and so acts on U alone.
#pragma once

#include "kernels/core/domain.hpp"

namespace rarefy::kernels {

template <int R, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION void add_body_force(const Lanes& lanes, const Domain& domain, double knudsen,
                                                const double* g, double* transport) {
  using Pack = typename Lanes::Pack;
  const Velocities& grid = domain.velocities;
  const int size = grid.size;
  const double along_x = knudsen * domain.gas.force_x;
  const double along_y = knudsen * domain.gas.force_y;
  const auto add = [&](int r, int j, const Pack& term) {
    Lanes::store(transport + r * size + j, Lanes::load(transport + r * size + j) + term);
  };

  if (along_x != 0) {
    lanes.each_velocity(size, [&](int j) {
      for (int r = 0; r < R; ++r) {
        Pack slope(0.0);
        for (int i = 0; i < size; ++i) slope += g[r * size + i] * Lanes::load(grid.derivative + i * size + j);
        add(r, j, along_x * slope);
      }
    });
  }
  // Along y, integration by parts moves the derivative onto each reduced distribution's weight.
  if constexpr (R > tangential) {
    if (along_y == 0) return;
    lanes.each_velocity(size, [&](int j) {
      const auto pushed = [&](int r) { return -along_y * Lanes::load(g + r * size + j); };
      add(transverse_energy, j, pushed(tangential));
      add(tangential, j, pushed(plain));
      if constexpr (R > tangential_energy) {
        add(tangential_square, j, 2.0 * pushed(tangential));
        add(tangential_energy, j, pushed(transverse_energy) + pushed(tangential_square));
      }
    });
  }
}

}  // namespace rarefy::kernels
