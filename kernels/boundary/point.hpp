// A point of the boundary, as each type sees it when it says what enters the gas.
#pragma once

#include "kernels/boundary/condition.hpp"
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

  KOKKOS_FORCEINLINE_FUNCTION Facing facing() const { return {turn, -inwards}; }
  KOKKOS_FORCEINLINE_FUNCTION Primitive facing_gas() const {
    return facing()(Primitive{M.density, M.ux, M.uy, M.temperature});
  }
  // M, once its Gaussian is filled.
  template <class S, class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION typename Lanes::Pack equilibrium(const Gas& gas, int r, int j) const {
    return reduced_peak<S::axes>(gas, M, r) * Lanes::load(gaussian + j);
  }
  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION typename Lanes::Pack inward_speed(const Velocities& grid, int j) const {
    return inwards * turn.normal_part([&](int axis) { return Lanes::load(grid.v(axis) + j); });
  }
};

// The lines of a face share the scratch memory.
template <class Lanes>
KOKKOS_FORCEINLINE_FUNCTION BoundaryPoint boundary_point(const Lanes& lanes, const Domain& domain, const Line& line,
                                                         Side side, const Primitive& gas) {
  const int size = domain.velocities.size;
  double* rows = lanes.scratch + line.index * 2 * (domain.row_size() + size);
  return {domain.turn(line, side), side == left ? 1.0 : -1.0,          maxwellian(gas), rows, rows + size,
          rows + 2 * size,         rows + 2 * size + domain.row_size()};
}

// into = scale * the trace or mean of g along a line.
template <class Lanes>
KOKKOS_FORCEINLINE_FUNCTION void weigh_rows(const Lanes& lanes, const Domain& domain, const Distribution& g,
                                            const Line& line, const double* weights, double scale, double* into) {
  lanes.each_velocity(domain.row_size(), [&](int i) {
    const auto at_node = [&](int m) { return Lanes::load(&g(line.element, line.node(m), i)); };
    Lanes::store(into + i, scale * combine(domain.order, weights, at_node));
  });
}

}  // namespace rarefy::kernels
