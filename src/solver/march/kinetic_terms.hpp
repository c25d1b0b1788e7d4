// Launches the kernels that advance g. Each number of space dimensions compiles them in a file of its own.
#pragma once

#include "kernels/fused_stage.hpp"
#include "solver/march/terms.hpp"

namespace rarefy {

namespace kernels {
template <int Axes, class Real>
inline constexpr bool runs_on_teams<OnBatches<UpwindFlux<Axes, Real>>> = RAREFY_GPU != 0;
template <class S, class Real>
inline constexpr bool runs_on_teams<OnBatches<ProjectTransport<S, Real>>> = RAREFY_GPU != 0;
template <class S, class Real>
inline constexpr bool runs_on_teams<OnBatches<Relaxation<S, Real>>> = RAREFY_GPU != 0;
}  // namespace kernels

// Calls body(Shape, Real) for the problem's reduced distributions, and the precision of its g.
template <int Axes, class Body>
void with_shape_and_real(const Discretization& space, const Body& body) {
  with_shape<Axes>(space, [&](auto shape) {
    kernels::with_real(space.problem.scheme.has_single_g(), [&](auto real) { body(shape, real); });
  });
}

template <int Axes>
void KineticTerms<Axes>::upwind_flux(const Discretization& space, const kernels::Launch& loops,
                                     const kernels::Distribution& g, const kernels::Distribution& transport) {
  kernels::with_real(g.is_single(), [&](auto real) {
    kernels::launch_on_batches<decltype(real)>(loops,
                                               kernels::UpwindFlux<Axes, decltype(real)>{space.domain, g, transport});
  });
}

template <int Axes>
void KineticTerms<Axes>::projection(const Discretization& space, const kernels::Launch& loops,
                                    const kernels::Span<const kernels::Maxwellian**>& maxwellians,
                                    const kernels::Distribution& g, const kernels::Distribution& transport) {
  with_shape_and_real<Axes>(space, [&](auto shape, auto real) {
    kernels::launch_on_batches<decltype(real)>(
        loops, kernels::ProjectTransport<decltype(shape), decltype(real)>{space.domain, maxwellians, g, transport});
  });
}

template <int Axes>
void KineticTerms<Axes>::relaxation(const Discretization& space, const kernels::Launch& loops,
                                    const kernels::Stage& stage, const kernels::StageSource& source,
                                    const kernels::Distribution& terms) {
  with_shape_and_real<Axes>(space, [&](auto shape, auto real) {
    kernels::launch_on_batches<decltype(real)>(
        loops, kernels::Relaxation<decltype(shape), decltype(real)>{space.domain, stage, source, terms});
  });
}

template <int Axes>
void KineticTerms<Axes>::fused_stage(const Discretization& space, const kernels::Launch& loops,
                                     const kernels::Stage& stage, const kernels::StageSource& source) {
  with_shape_and_real<Axes>(space, [&](auto shape, auto real) {
    kernels::launch_on_batches<decltype(real)>(
        loops, kernels::FusedStage<decltype(shape), decltype(real)>{space.domain, stage, source});
  });
}

template <int Axes>
void KineticTerms<Axes>::micro_flux(const Discretization& space, const kernels::Distribution& g,
                                    const kernels::Fluxes& fluxes) {
  with_shape_and_real<Axes>(space, [&](auto shape, auto real) {
    kernels::launch_on_batches<decltype(real)>(
        space.loops, kernels::MicroFlux<decltype(shape), decltype(real)>{space.domain, g, fluxes});
  });
}

}  // namespace rarefy
