// The force on g:  D += eps a . grad_v g.  Its effect on M lies in the span of m M, and so acts on U alone.
#pragma once

#include "kernels/dg/domain.hpp"

namespace rarefy::kernels {

// Entry j of a matrix times a row. The matrix acts along one axis of the grid, and is laid out as its derivative is.
template <int Axes, class Lanes, class Real>
KOKKOS_FORCEINLINE_FUNCTION typename Lanes::Pack along_axis(const Velocities& grid, const Real* matrix, int axis,
                                                            const Real* row, int j) {
  using Pack = typename Lanes::Pack;
  Pack sum(0);
  for (int i = 0; i < grid.points; ++i) {
    const size_t entry = static_cast<size_t>(axis * grid.points + i) * grid.size + j;
    const Pack partner = Axes == 1 ? Pack(row[grid.first + i]) : Lanes::gather(row, grid.partners + entry);
    sum += partner * Lanes::load(matrix + entry);
  }
  return sum;
}

template <class S, class Lanes, class Real>
RAREFY_OUT_OF_LINE void add_body_force(const Lanes& lanes, const Domain& domain, double knudsen, const Real* g,
                                       Real* transport) {
  using Pack = typename Lanes::Pack;
  const Velocities& grid = domain.velocities;
  const Real* derivative = grid.tables.as<Real>().derivative;
  const int size = grid.size;
  const auto add = [&](int r, int j, const Pack& term) {
    Lanes::store(transport + r * size + j, Lanes::load(transport + r * size + j) + term);
  };

  for (int axis = 0; axis < S::axes; ++axis) {
    const auto force = static_cast<Real>(knudsen * domain.gas.force[axis]);
    if (force == 0) continue;
    lanes.each_velocity(size, [&](int j) {
      for (int r = 0; r < S::distributions; ++r)
        add(r, j, force * along_axis<S::axes, Lanes>(grid, derivative, axis, g + r * size, j));
    });
  }
  // Where y is integrated out, integration by parts moves the derivative onto each reduced distribution's weight.
  if constexpr (S::carries(tangential)) {
    const auto along_y = static_cast<Real>(knudsen * domain.gas.force.y);
    if (along_y == 0) return;
    lanes.each_velocity(size, [&](int j) {
      const auto pushed = [&](int r) { return -along_y * Lanes::load(g + r * size + j); };
      add(transverse_energy, j, pushed(tangential));
      add(tangential, j, pushed(plain));
      if constexpr (S::carries(tangential_energy)) {
        add(tangential_square, j, 2.0F * pushed(tangential));
        add(tangential_energy, j, pushed(transverse_energy) + pushed(tangential_square));
      }
      if constexpr (S::carries(tangential_internal)) add(tangential_internal, j, pushed(internal));
    });
  }
}

}  // namespace rarefy::kernels
