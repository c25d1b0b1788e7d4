// The part of a collision target that carries heat: Shakhov's, and Rykov's for a polyatomic gas.
#pragma once

#include "kernels/gas/factored_term.hpp"
#include "kernels/sources/target_share.hpp"

namespace rarefy::kernels {

// G - M = (1 - Pr) c . q (c^2 / T - d - 2) M / ((d + 2) p T), whose own heat flux is (1 - Pr) q. As in Rykov's model, q
// is that of translation, and the flux of internal energy has a term of its own, in c (I / T - n / 2) M.
template <class S, class N>
KOKKOS_FORCEINLINE_FUNCTION ModulatedGaussian<S, 3, N> shakhov_target(const Gas& gas, const MaxwellianOf<N>& M,
                                                                      const TargetShare<N>& share,
                                                                      const StressAndHeatOf<N>& before) {
  const N kept = 1.0F - N(gas.prandtl);
  const N scale = M.inverse_sigma * M.inverse_sigma * M.inverse_sigma;
  const N modes = S::is_polyatomic ? N(5) : N(gas.dimensions) + 2.0F;
  const N amplitude = share.weight * kept * M.unit_peak(S::resolved) / ((1.0F - share.closure * kept) * modes);
  const VectorOf<N> q = 2.0F * scale * (S::is_polyatomic ? before.heat - before.internal.flux : before.heat);
  auto target = reduce<S, 3>(gas, M, {N(0), -1.0F * q, {}, N(0), q}, amplitude);
  if constexpr (S::is_polyatomic) {
    const N per_flux = 2.0F * modes * scale / N(gas.internal_dof);
    add_internal_mode(gas, M, N(0), amplitude * (per_flux * before.internal.flux - q), target);
  }
  return target;
}

}  // namespace rarefy::kernels
