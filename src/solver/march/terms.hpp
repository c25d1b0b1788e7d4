// Launches the kernels of a stage, for the Shape of the problem, and with the traces that they need from other ranks.
// Only these functions instantiate those kernels, which keeps the build short.
#pragma once

#include "kernels/gradient.hpp"
#include "kernels/lax_friedrichs_flux.hpp"
#include "kernels/limiters/limit.hpp"
#include "kernels/stage/stage.hpp"
#include "solver/space/discretization.hpp"
#include "solver/space/moments.hpp"
#include "solver/space/state.hpp"

namespace rarefy {

template <int Axes>
struct KineticTerms {
  static void upwind_flux(const Discretization& space, const kernels::Launch& loops, const kernels::Distribution& g,
                          const kernels::Distribution& transport);
  static void projection(const Discretization& space, const kernels::Launch& loops,
                         const kernels::Span<const kernels::Maxwellian**>& maxwellians, const kernels::Distribution& g,
                         const kernels::Distribution& transport);
  static void relaxation(const Discretization& space, const kernels::Launch& loops, const kernels::Stage& stage,
                         const kernels::StageSource& source, const kernels::Distribution& terms);
  static void fused_stage(const Discretization& space, const kernels::Launch& loops, const kernels::Stage& stage,
                          const kernels::StageSource& source);
  static void micro_flux(const Discretization& space, const kernels::Distribution& g, const kernels::Fluxes& fluxes);
};
extern template struct KineticTerms<1>;
extern template struct KineticTerms<2>;
extern template struct KineticTerms<3>;

// Calls body(KineticTerms) for the problem's axes.
template <class Body>
void with_kinetic_terms(const Discretization& space, const Body& body) {
  kernels::with_axes(space.domain.axes, [&](auto axes) { body(KineticTerms<decltype(axes)::value>{}); });
}

void launch_moment_stage(const Discretization& space, const kernels::LaxFriedrichsFlux& kernel);
void launch_limiter(const Discretization& space, const kernels::Limit& kernel);
void launch_gradient(const Discretization& space, const kernels::Gradient& kernel);
void launch_maxwellian_transport(const Discretization& space, const kernels::Launch& loops, const kernels::Stage& stage,
                                 const kernels::Distribution& increments);
void launch_direct_stage(const Discretization& space, const kernels::Stage& stage, double fastest_rate);
void launch_distribution_limiter(const Discretization& space, const kernels::Distribution& f);

void launch_boundary_lines(const Discretization& space, const kernels::Field& U,
                           const kernels::Span<kernels::LineOfU*>& lines);
void launch_kinetic_boundary(const Discretization& space, const kernels::Field& U, const kernels::Distribution& g,
                             bool holds_f, double time);

// What the kernels of a stage hand to one another.
struct TermArrays {
  TermArrays() = default;
  explicit TermArrays(const Discretization& space);

  DistributionArray transport;                     // on the split path
  DistributionArray increments;                    // under Scheme I
  kernels::Array<kernels::FlowGradient**> slopes;  // under Scheme II
};

void launch_stage_of_g(const Discretization& space, const kernels::Stage& stage, const TermArrays& arrays);
void launch_micro_flux(const Discretization& space, const kernels::Distribution& g, const kernels::Fluxes& fluxes);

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
