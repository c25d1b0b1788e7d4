// Launches the kernels of a stage, for the Shape of the problem, and with the traces that they need from other ranks.
// Only these functions instantiate those kernels, which keeps the build short.
#pragma once

#include "kernels/gradient.hpp"
#include "kernels/lax_friedrichs_flux.hpp"
#include "kernels/limiters/limit.hpp"
#include "kernels/stage/stage.hpp"
#include "solver/measure/moments.hpp"
#include "solver/space/discretization.hpp"
#include "solver/state.hpp"

namespace rarefy {

// What the source of a stage reads across faces: the new U under Scheme II, and its Maxwellians under Scheme I.
inline kernels::Traced source_traces(const Discretization& space, const kernels::Stage& stage) {
  if (space.setup.scheme.variant == 2) return {stage.state};
  return {{}, {}, {}, stage.maxwellians};
}

template <int Axes>
void launch_fused_stage_on(const Discretization& space, const kernels::Stage& stage);

inline void launch_fused_stage(const Discretization& space, const kernels::Stage& stage) {
  space.domain.axes == 1 ? launch_fused_stage_on<1>(space, stage) : launch_fused_stage_on<2>(space, stage);
}

void launch_moment_stage(const Discretization& space, const kernels::LaxFriedrichsFlux& kernel);
void launch_limiter(const Discretization& space, const kernels::Limit& kernel);
void launch_gradient(const Discretization& space, const kernels::Gradient& kernel);
void launch_direct_stage(const Discretization& space, const kernels::Stage& stage, double fastest_rate);
void launch_distribution_limiter(const Discretization& space, const kernels::Distribution& f);

void launch_boundary_lines(const Discretization& space, const kernels::Field& U,
                           const kernels::Span<kernels::LineOfU*>& lines);
void launch_kinetic_boundary(const Discretization& space, const kernels::Field& U, const kernels::Distribution& g,
                             bool holds_f, double time);

// What the split kernels hand to one another.
struct SplitArrays {
  kernels::Array<double***> transport;
  kernels::Array<kernels::FlowGradient**> slopes;
};

void launch_upwind_flux(const Discretization& space, const kernels::Distribution& g,
                        const kernels::Distribution& transport);
void launch_projection(const Discretization& space, const kernels::Span<const kernels::Maxwellian**>& maxwellians,
                       const kernels::Distribution& g, const kernels::Distribution& transport);
void launch_split_stage(const Discretization& space, const kernels::Stage& stage, const SplitArrays& arrays);

// What the flux of U needs besides <v m g>: the fluxes at walls and open boundaries, and the viscous ones of
// Navier-Stokes.
void launch_boundary_and_viscous_fluxes(const Discretization& space, const kernels::Field& U,
                                        const kernels::Distribution& g,
                                        const kernels::Span<const kernels::Maxwellian**>& maxwellians,
                                        const kernels::Fluxes& micro_flux, double time);

inline void launch_boundary_and_viscous_fluxes(const Discretization& space, const State& state, double time) {
  launch_boundary_and_viscous_fluxes(space, state.U, state.g, state.maxwellians, state.micro_flux, time);
}

}  // namespace rarefy
