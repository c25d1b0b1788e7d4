// A wall. It emits its own Maxwellian, at the density that makes the grid's mass flux through it zero, and mirrors the
// share of molecules that it does not accommodate.
#pragma once

#include "kernels/boundary/mirror.hpp"

namespace rarefy::kernels {

// At one point and instant.
struct Wall {
  double temperature;
  double speed;          // along itself, turned as the line is
  double accommodation;  // the share of molecules that leave diffusely
};

// Fills `at.entering` with f. The mass flux that hits the wall is that of `at.inner`, unless it is given.
template <class S, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION void emit_from_wall(const Lanes& lanes, const Domain& domain, const BoundaryPoint& at,
                                                const Wall& wall, const double* incident = nullptr) {
  using Pack = typename Lanes::Pack;
  const Velocities& grid = domain.velocities;
  const bool mirrors = wall.accommodation < 1;
  if (mirrors) reflect<S>(lanes, domain, at, true, at.entering);
  Maxwellian diffuse = maxwellian(turned(Primitive{1, 0, wall.speed, wall.temperature}, at.turn));
  fill_gaussian<S::axes>(lanes, grid, diffuse, at.spare);
  const auto mass_flux = lanes.template sum<2>(grid.size, [&](int j, Pack* sum) {
    const Pack flux = Lanes::load(grid.weights + j) * at.inward_speed<Lanes>(grid, j);
    sum[0] += Lanes::max(flux, Pack(0.0)) * Lanes::load(at.spare + j);
    sum[1] -= Lanes::min(flux, Pack(0.0)) * Lanes::load(at.inner + j);
  });
  diffuse.density =
      wall.accommodation * (incident != nullptr ? *incident : mass_flux[1]) / (mass_flux[0] * diffuse.peak(S::axes));
  lanes.each_velocity(grid.size, [&](int j) {
    for (int r = 0; r < S::distributions; ++r) {
      double* f = at.entering + r * grid.size + j;
      Lanes::store(f, reduced_peak<S::axes>(domain.gas, diffuse, r) * Lanes::load(at.spare + j) +
                          (mirrors ? (1 - wall.accommodation) * Lanes::load(f) : Pack(0.0)));
    }
  });
}

// For the Navier-Stokes equations: Maxwell's slip and Smoluchowski's temperature jump, as the flux that
// half-Maxwellians exchange with the wall. `w` is turned as the line is.
KOKKOS_FORCEINLINE_FUNCTION Conserved slip_wall_flux(const Gas& gas, const Primitive& w, const Wall& wall, Side side) {
  const double outwards = side == left ? -1 : 1;
  const double incident = w.density * std::sqrt(w.temperature) / root_two_pi;
  const double exchange = outwards * incident * 2 * wall.accommodation / (2 - wall.accommodation);
  const double slip = w.uy - wall.speed;
  const double heat = 0.5 * (gas.dimensions + 1) * (w.temperature - wall.temperature);
  return {0, w.density * (w.temperature + outwards * w.ux * gas.sound_speed(w)), exchange * slip,
          exchange * (heat + 0.5 * slip * (w.uy + wall.speed))};
}

}  // namespace rarefy::kernels
