#include "kernels/other_equations/direct_stage.hpp"
#include "kernels/boundary/kinetic_boundary.hpp"
#include "kernels/other_equations/navier_stokes_flux.hpp"
#include "kernels/limiters/positive_distribution.hpp"
#include "solver/march/terms.hpp"

namespace rarefy {

using namespace kernels;

void launch_direct_stage(const Discretization& space, const Stage& stage, double fastest_rate) {
  with_shape(space, [&](auto shape) {
    space.halo.overlap(
        space.loops, {{}, {}, stage.previous},
        DirectStage<decltype(shape)>{space.unscaled_domain(), space.domain.knudsen, stage, fastest_rate});
  });
}

void launch_distribution_limiter(const Discretization& space, const Distribution& f) {
  with_axes(space.domain.axes, [&](auto axes) {
    launch(space.loops, LimitDistribution<decltype(axes)::value>{space.domain, f});
  });
}

void launch_kinetic_ends(const Discretization& space, const Field& U, const Distribution& g, bool holds_f,
                         double time) {
  bool any = false;
  for (int side = 0; side < space.problem.sides(); ++side) any = any || emits(space.face_kind(side));
  if (!any) return;
  const Domain domain = holds_f ? space.unscaled_domain() : space.domain;
  with_shape(space, [&](auto shape) {
    launch(space.loops, KineticEnds<decltype(shape)>{domain, U, g, holds_f, space.walls.at(time), space.outside});
  });
}

void launch_end_and_viscous_fluxes(const Discretization& space, const Field& U, const Distribution& g,
                                   const Span<const Maxwellian**>& maxwellians, const Fluxes& micro_flux, double time) {
  const Scheme& scheme = space.problem.scheme;
  if (scheme.kinetic()) launch_kinetic_ends(space, U, g, scheme.equations == Equations::direct, time);
  if (scheme.equations == Equations::navier_stokes) {
    space.halo.overlap(space.loops, {U},
                       NavierStokesFlux{space.domain, U, maxwellians, space.walls.at(time), micro_flux});
  }
}

void launch_diagnostics(const Discretization& space, const Diagnosis& diagnosis) {
  with_shape(space, [&](auto shape) { launch(space.loops, Diagnose<decltype(shape)>{diagnosis}); });
}

void launch_moments(const Discretization& space, const Distribution& from, const Field& moments, const Fluxes& fluxes) {
  with_shape(space, [&](auto shape) {
    launch(space.loops, TakeMoments<decltype(shape)>{space.domain, from, moments, fluxes});
  });
}

void launch_conversion(const Discretization& space, Conversion conversion, const Span<const Maxwellian**>& maxwellians,
                       const Distribution& from, const Distribution& to, const Span<const FlowGradient**>& slopes) {
  with_shape(space, [&](auto shape) {
    launch(space.loops, Convert<decltype(shape)>{space.domain, conversion, maxwellians, slopes, from, to});
  });
}

}  // namespace rarefy
