// A node's source, as the few numbers from which each task works it out for its own velocities.
#pragma once

#include "kernels/sources/collision_targets.hpp"
#include "kernels/steady/background.hpp"

namespace rarefy::kernels {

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
        const auto column = [&](int part, int y, int z) { return term.column(part, y, z, at.xi.x); };
        unrolled<S::distributions>([&](int r) { h[r] += term.value(r, at.xi, at.around, column) * at.gaussian; });
        if (with_ellipsoid) add_ellipsoid<S, Lanes>(ellipsoid, equilibrium.peculiar().centre.y, at, h);
      });
    });
  }
};

}  // namespace rarefy::kernels
