// Next to a vacuum, the viscous flux of the Navier-Stokes equations could carry off more energy than there is.
// No gas has a stress or a heat flux beyond its pressure, so at a face they are held to a share of that.
#pragma once

#include "kernels/gas/gas.hpp"

namespace rarefy::kernels {

KOKKOS_FORCEINLINE_FUNCTION Conserved bounded_viscous_flux(const Conserved& flux, const Primitive& w) {
  const double heat = (flux.energy - dot(w.u, flux.momentum)) / std::sqrt(w.temperature);
  const double size = sum_of_sizes(flux.momentum) + std::fabs(heat);
  const double most = 0.2 * w.density * w.temperature;
  return size > most ? most / size * flux : flux;
}

}  // namespace rarefy::kernels
