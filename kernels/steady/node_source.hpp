// A node's source, as the few numbers from which each task works it out for its own velocities.
#pragma once

#include "kernels/sources/collision_targets.hpp"
#include "kernels/steady/background.hpp"

namespace rarefy::kernels {

// The part of a term that belongs to one reduced distribution, without its Gaussian.
template <class S, class Real, class Pack>
KOKKOS_FORCEINLINE_FUNCTION Pack polynomial_of(const ModulatedGaussian<S, 3, Real>& term, int r,
                                               const Scaled<Pack>& at) {
  const auto of_part = [&](int part) {
    const int degree = S::axes == 1 ? 0 : term.degree(part);
    Pack sum = term.along_x(part, degree, at.xi.x);
    RAREFY_UNROLL
    for (int q = 2; q >= 0; --q) {
      if (q < degree) sum = sum * at.xi.y + term.along_x(part, q, at.xi.x);
    }
    return sum;
  };
  if constexpr (S::is_axisymmetric) return of_part(r) + (0.5F * at.around - 0.5F) * of_part(S::distributions + r);
  return of_part(r);
}

// In the unit of f, and less any background.
template <class S, class Real>
struct NodeSource {
  Departure<S, Real> equilibrium;
  ModulatedGaussian<S, 3, Real> term;
  Ellipsoid<Real> ellipsoid;

  // Calls loop(values), where values(j, h) gives it at velocity j.
  template <class Lanes, class Loop>
  KOKKOS_FORCEINLINE_FUNCTION auto on_grid(const Domain& domain, const Background& background, const Loop& loop) const {
    using Pack = typename Lanes::Pack;
    const bool with_ellipsoid = has_ellipsoid<S>(domain.gas);
    return equilibrium.template on_grid<Lanes>(domain.velocities, background, [&](const auto& of_maxwellian) {
      return loop([&](int j, Pack* h) {
        const Scaled<Pack> at = of_maxwellian(j, h);
        RAREFY_UNROLL
        for (int r = 0; r < S::distributions; ++r) h[r] += polynomial_of(term, r, at) * at.gaussian;
        if (with_ellipsoid) add_ellipsoid<S, Lanes>(ellipsoid, equilibrium.peculiar().centre.y, at, h);
      });
    });
  }
};

}  // namespace rarefy::kernels
