// <v m g>, which the equation for U needs.
#pragma once

#include "kernels/stage/batch.hpp"

namespace rarefy::kernels {

// From the lane that holds node k of a batch. Returns the flux along x.
template <class S, class N>
KOKKOS_FORCEINLINE_FUNCTION Conserved store_fluxes(const MomentsOf<N>& moments, int lane, double unit,
                                                   const Fluxes& fluxes, const Batch& batch, int k) {
  if (S::is_axisymmetric) (&fluxes.around(batch.first, 0))[k] = unit * flux_around(in_lane(moments, lane), 0);
  const auto stored = [&](int axis) -> Conserved& { return (&fluxes.along(axis, batch.first, 0))[k]; };
  each_axis<S::axes>([&](int axis) { stored(axis) = unit * in_lane(moments.flux[axis], lane); });
  return stored(0);
}

// For a g that no stage has just written. It sums as a stage does, so that a resumed run has the same bits.
template <class S, class Real>
struct MicroFlux {
  static constexpr const char* label = "rarefy::micro_flux";
  Domain domain;
  Distribution g;
  Fluxes fluxes;

  template <class Lanes>
  struct Memory {
    RowMoments<S, true, Lanes> sums;
    PerNode<MomentsOf<typename Lanes::Pack>, Lanes> moments;
  };

  template <class Lanes>
  KOKKOS_FUNCTION Memory<Lanes> memory(Scratch& scratch) const {
    return {{scratch, domain}, {scratch, domain}};
  }
  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, const Memory<Lanes>& own, const Batch& batch) const {
    const Real* rows = g.row<Real>(batch.first);
    lanes.each_node(batch.nodes,
                    [&](int k) { own.sums.take_row(lanes, domain.velocities, k, rows + k * g.row_size<Real>()); });
    lanes.each_item(batch.packs<Lanes>(), [&](int pack) { own.moments[pack] = own.sums[pack]; });
    lanes.each_item(batch.nodes, [&](int k) {
      store_fluxes<S>(own.moments.of_node(k), own.moments.lane(k), g.unit, fluxes, batch, k);
    });
  }
};

}  // namespace rarefy::kernels
