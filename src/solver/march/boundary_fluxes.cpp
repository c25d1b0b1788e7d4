// Launches what the flux of U needs from the boundary, and from the viscous terms.
#include "kernels/boundary/kinetic_boundary.hpp"
#include "kernels/other_equations/navier_stokes_flux.hpp"
#include "solver/march/terms.hpp"

namespace rarefy {

using namespace kernels;

void launch_kinetic_boundary(const Discretization& space, const Field& U, const Distribution& g, bool holds_f,
                             double time) {
  const std::vector<BoundaryCondition>& all = space.setup.boundaries;
  if (std::none_of(all.begin(), all.end(),
                   [&](const BoundaryCondition& of) { return emits(space.face_kind(of.type)); }))
    return;
  const Domain domain = holds_f ? space.unscaled_domain() : space.domain;
  with_shape(space, [&](auto shape) {
    launch(space.loops, KineticBoundary<decltype(shape)>{domain, U, g, holds_f, space.walls.at(time), space.outside});
  });
}

void launch_boundary_and_viscous_fluxes(const Discretization& space, const Field& U, const Distribution& g,
                                        const Span<const Maxwellian**>& maxwellians, const Fluxes& micro_flux,
                                        double time) {
  const Scheme& scheme = space.setup.scheme;
  if (scheme.kinetic()) launch_kinetic_boundary(space, U, g, scheme.equations == Equations::direct, time);
  if (scheme.equations == Equations::navier_stokes) {
    space.halo.overlap(space.loops, {U},
                       NavierStokesFlux{space.domain, U, maxwellians, space.walls.at(time), micro_flux});
  }
}

}  // namespace rarefy
