// The flux of U that a Maxwellian's molecules with v_x > 0 carry along x, in closed form.
#pragma once

#include "kernels/gas/maxwellian.hpp"

namespace rarefy::kernels {

KOKKOS_FORCEINLINE_FUNCTION Conserved half_range_flux(const Gas& gas, const Primitive& w) {
  const double sigma = std::sqrt(w.temperature);
  const double s = w.u.x / sigma;
  const double share = 0.5 * std::erfc(-s / std::sqrt(2.0));
  const double mass = w.density * (w.u.x * share + sigma * std::exp(-0.5 * s * s) / root_two_pi);
  const double pressure = w.density * w.temperature * share;
  const double twice_energy = dot(w.u, w.u) + (gas.dimensions + 1) * w.temperature;
  return {mass, (mass * w.u).with(0, w.u.x * mass + pressure), 0.5 * (twice_energy * mass + w.u.x * pressure)};
}

}  // namespace rarefy::kernels
