// A point of the boundary, as each type sees it when it says what enters the gas.
#pragma once

#include "kernels/backend/scratch.hpp"
#include "kernels/boundary/condition.hpp"
#include "kernels/dg/domain.hpp"
#include "kernels/gas/modulated_maxwellian.hpp"

namespace rarefy::kernels {

// A reduced Maxwellian's value(r, j), from the memory of its Gaussian.
template <class S, class Lanes>
class MaxwellianOnGrid {
 public:
  KOKKOS_FORCEINLINE_FUNCTION MaxwellianOnGrid(const Domain& domain, const Maxwellian& M, const double* gaussian)
      : gaussian_(gaussian_in<S::axes, Lanes>(domain.velocities, gaussian)) {
    for (int r = 0; r < S::distributions; ++r) peaks_[r] = reduced_peak<S>(domain.gas, M, r);
  }
  KOKKOS_FORCEINLINE_FUNCTION typename Lanes::Pack operator()(int r, int j) const { return peaks_[r] * gaussian_(j); }

 private:
  Product<S::axes, Lanes> gaussian_;
  double peaks_[S::distributions];
};

template <class S, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION MaxwellianOnGrid<S, Lanes> put_on_grid(const Lanes& lanes, const Domain& domain,
                                                                   const Maxwellian& M, double* gaussian) {
  lanes.wait();  // for those that still sum the last one
  gaussian_of<S>(lanes, domain.velocities, M, gaussian);
  return {domain, M, gaussian};
}

struct PointMemory {
  double* gaussian;  // M's
  double* spare;     // another
  double* inner;     // the gas's trace
  double* entering;

  KOKKOS_FORCEINLINE_FUNCTION PointMemory(Scratch& scratch, const Domain& domain)
      : gaussian(scratch.take<double>(gaussian_size(domain.velocities))),
        spare(scratch.take<double>(gaussian_size(domain.velocities))),
        inner(scratch.take<double>(domain.row_size())),
        entering(scratch.take<double>(domain.row_size())) {}
};

struct BoundaryPoint : PointMemory {
  Turn turn;
  double inwards;  // 1 if the line runs from the boundary into the gas, else -1
  Maxwellian M;    // of the gas's trace

  KOKKOS_FORCEINLINE_FUNCTION Facing facing() const { return {turn, -inwards}; }
  KOKKOS_FORCEINLINE_FUNCTION Primitive facing_gas() const { return facing()(M.gas()); }
  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION typename Lanes::Pack inward_speed(const Velocities& grid, int j) const {
    return inwards * turn.normal_part([&](int axis) { return Lanes::load(grid.v(axis) + j); });
  }
};

KOKKOS_FORCEINLINE_FUNCTION BoundaryPoint boundary_point(const PointMemory& memory, const Domain& domain,
                                                         const Line& line, Side side, const Primitive& gas) {
  return {memory, domain.turn(line, side), side == left ? 1.0 : -1.0, maxwellian(gas)};
}

// into = scale * the trace or mean of g along a line. A g without rows is zero.
template <class Lanes>
RAREFY_OUT_OF_LINE void weigh_rows(const Lanes& lanes, const Domain& domain, const Distribution& g, const Line& line,
                                   const double* weights, double scale, double* into) {
  if (!g.exists())
    return lanes.each_velocity(domain.row_size(), [&](int i) { Lanes::store(into + i, typename Lanes::Pack(0.0)); });
  for (int m = 0; m < domain.order; ++m) {
    const bool is_last = m + 1 == domain.order;
    lanes.each_velocity(domain.row_size(), [&, row = g(line.element, line.node(m)), weight = weights[m]](int i) {
      auto sum = weight * row.template load<Lanes>(i);
      if (m > 0) sum += Lanes::load(into + i);
      Lanes::store(into + i, is_last ? scale * sum : sum);
    });
  }
}

}  // namespace rarefy::kernels
