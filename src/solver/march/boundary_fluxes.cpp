// Launches what the flux of U needs from the boundary, and from the viscous terms.
#include "kernels/boundary/fluid_boundary.hpp"
#include "kernels/boundary/kinetic_boundary.hpp"
#include "kernels/other_equations/navier_stokes_flux.hpp"
#include "solver/march/terms.hpp"

namespace rarefy {

using namespace kernels;

namespace {

// A fixed state outside needs no kernel, and nor does a mirror without g.
bool has_work_on_boundary(const Discretization& space) {
  const std::vector<BoundaryCondition>& all = space.problem.conditions;
  return std::any_of(all.begin(), all.end(), [&](const BoundaryCondition& of) {
    const Face kind = space.face_kind(of);
    return kind == Face::mirror ? space.problem.scheme.kinetic() : kind == Face::outflow || has_own_flux(kind);
  });
}

}  // namespace

void launch_kinetic_boundary(const Discretization& space, const Field& U, const Distribution& g, bool holds_f,
                             double time) {
  if (!has_work_on_boundary(space)) return;
  const Domain& domain = holds_f ? space.unscaled_domain() : space.domain;
  with_shape(space, [&](auto shape) {
    launch_on_boundary(space.loops, KineticBoundary<decltype(shape)>{domain, U, g, holds_f, space.conditions.at(time),
                                                                     space.outside, space.lapses});
  });
}

void launch_boundary_and_viscous_fluxes(const Discretization& space, const Field& U, const Distribution& g,
                                        const Span<const Maxwellian**>& maxwellians, const Fluxes& micro_flux,
                                        double time) {
  const Scheme& scheme = space.problem.scheme;
  if (scheme.kinetic()) return launch_kinetic_boundary(space, U, g, scheme.equations == Equations::direct, time);
  if (scheme.equations == Equations::navier_stokes)
    space.halo.overlap(space.loops, {U}, NavierStokesFlux{space.domain, U, maxwellians, micro_flux});
  if (!has_work_on_boundary(space)) return;
  const Span<const Condition*> conditions = space.conditions.at(time);
  launch_on_elements(label_of<FluidBoundary>(), conditions.extent_int(0),
                     FluidBoundary{space.domain, U, micro_flux, conditions, space.lapses});
}

void launch_boundary_lines(const Discretization& space, const Field& U, const Span<LineOfU*>& lines) {
  launch_on_elements(label_of<BoundaryLines>(), lines.extent_int(0), BoundaryLines{space.domain, U, lines});
}

}  // namespace rarefy
