// The collision target G of each model.
#pragma once

#include "kernels/sources/gaussian_target.hpp"
#include "kernels/sources/shakhov_target.hpp"

namespace rarefy::kernels {

// Whether G depends on the stress or the heat flux. Under BGK it depends at most on the internal energy.
KOKKOS_FORCEINLINE_FUNCTION bool target_needs_fluxes(const Gas& gas) { return gas.collisions != Collisions::bgk; }

// Whether G is other than M ...
template <class S>
KOKKOS_FORCEINLINE_FUNCTION bool has_own_target(const Gas& gas) {
  return S::is_polyatomic || target_needs_fluxes(gas);
}

// ... and holds another Gaussian. No monatomic gas with `tangential_energy` does, and its kernels need not allow for
// it.
template <class S>
KOKKOS_FORCEINLINE_FUNCTION bool has_ellipsoid(const Gas& gas) {
  return S::is_polyatomic || (!S::carries(tangential_energy) && gas.collisions == Collisions::es_bgk);
}

// A model's G - M. What is a polynomial times M is added to `term`, and another Gaussian is left in `ellipsoid`.
template <class S, class N>
KOKKOS_FORCEINLINE_FUNCTION void add_collision_target(const Gas& gas, const MaxwellianOf<N>& M,
                                                      const TargetShare<N>& share, const StressAndHeatOf<N>& before,
                                                      ModulatedGaussian<S, 3, N>& term, Ellipsoid<N>& ellipsoid) {
  if (gas.collisions == Collisions::shakhov) term += shakhov_target<S>(gas, M, share, before);
  if (has_ellipsoid<S>(gas)) ellipsoid = gaussian_target<S>(gas, M, share, before);
}

}  // namespace rarefy::kernels
