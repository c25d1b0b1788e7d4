// The scaling limiter of Zhang and Shu (J. Comput. Phys. 229, 2010): it shrinks an element's U towards its mean until
// density and internal energy are positive at the nodes and faces. The floors are shares of the mean, so they have
// no units, and smooth flow clears them once it is resolved.
#pragma once

#include "kernels/dg/domain.hpp"

namespace rarefy::kernels {

inline constexpr double positivity_floor = 0.02;

template <int Axes>
KOKKOS_FORCEINLINE_FUNCTION void keep_positive(const Domain& domain, int element, const Conserved& mean, Conserved* U) {
  const double energy = internal_energy(mean);
  const double least_density = positivity_floor * mean.mass;
  const double least_energy = positivity_floor * energy;

  // The internal energy is concave in U, so a linear estimate of the share to keep is safe.
  double keep = 1;
  const auto check = [&](Conserved point) {
    const double kinetic_times_mass = 0.5 * dot(point.momentum, point.momentum);
    if (point.mass >= least_density && (point.energy - least_energy) * point.mass >= kinetic_times_mass) return;
    double share = 1;
    if (point.mass < least_density) {
      share = (mean.mass - least_density) / (mean.mass - point.mass);
      point = mean + share * (point - mean);
    }
    const double there = internal_energy(point);
    if (there < least_energy) share *= (energy - least_energy) / (energy - there);
    keep = smaller(keep, share);
  };
  domain.each_line<Axes>(element, [&](const Line& line) {
    const auto at_node = [&](int m) { return U[line.node(m)]; };
    check(combine(domain.order, domain.basis->trace[left], at_node));
    check(combine(domain.order, domain.basis->trace[right], at_node));
  });
  for (int k = 0; k < domain.nodes; ++k) check(U[k]);
  if (keep == 1) return;
  for (int k = 0; k < domain.nodes; ++k) U[k] = mean + keep * (U[k] - mean);
}

}  // namespace rarefy::kernels
