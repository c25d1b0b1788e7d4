// The limit of <v m g> as eps goes to 0, which makes the macroscopic equation a local DG scheme for Navier-Stokes:
//   stress = -mu (grad u + grad u^T - (2 / d) div u I),   q = -((d + 2) / 2) (mu / Pr) grad T,   mu = p tau.
#pragma once

#include "kernels/gas/wall.hpp"
#include "kernels/gradient.hpp"

namespace rarefy::kernels {

// Without its factor eps, as <v m g> is.
KOKKOS_FORCEINLINE_FUNCTION Conserved viscous_flux(const Gas& gas, const Maxwellian& M, const Flow& slope) {
  const double viscosity = M.density * M.temperature / M.frequency;
  const double xx = -viscosity * (2 - gas.gamma_minus_1) * slope.ux;
  const double xy = -viscosity * slope.uy;
  const double heat = -0.5 * (gas.dimensions + 2) * viscosity / gas.prandtl * slope.temperature;
  return {0, xx, xy, heat + xx * M.ux + xy * M.uy};
}

// Maxwell's slip and Smoluchowski's temperature jump, as the flux that half-Maxwellians exchange with the wall.
KOKKOS_FORCEINLINE_FUNCTION Conserved slip_wall_flux(const Gas& gas, const Primitive& w, const Wall& wall, Side side) {
  const double outwards = side == left ? -1 : 1;
  const double incident = w.density * std::sqrt(w.temperature) / root_two_pi;
  const double exchange = outwards * incident * 2 * wall.accommodation / (2 - wall.accommodation);
  const double slip = w.uy - wall.velocity_y;
  const double heat = 0.5 * (gas.dimensions + 1) * (w.temperature - wall.temperature);
  return {0, w.density * (w.temperature + outwards * w.ux * gas.sound_speed(w)), exchange * slip,
          exchange * (heat + 0.5 * slip * (w.uy + wall.velocity_y))};
}

struct NavierStokesFlux {
  Domain domain;
  Field state;
  Span<const Maxwellian**> maxwellians;
  Wall walls[2];
  Field micro_flux;

  KOKKOS_FUNCTION void operator()(int element) const {
    const ElementGradient gradient(domain, state, &maxwellians(element, 0), element);
    for (int k = 0; k < domain.nodes; ++k) {
      micro_flux(element, k) = viscous_flux(domain.gas, maxwellians(element, k), gradient(k));
    }
    for (const Side side : {left, right}) {
      if (domain.face(element, side) != Face::wall) continue;
      const Primitive w = domain.gas.primitive(domain.trace(state, element, side));
      domain.ends.flux(side) = slip_wall_flux(domain.gas, w, walls[side], side);
    }
  }
};

inline void launch(const NavierStokesFlux& kernel) {
  static const std::string label = "rarefy::navier_stokes_flux";
  launch_on_elements(label, kernel.domain.elements, kernel);
}

}  // namespace rarefy::kernels
