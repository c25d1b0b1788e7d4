#include "kernels/direct_stage.hpp"
#include "kernels/kinetic_ends.hpp"
#include "kernels/navier_stokes_flux.hpp"
#include "solver/launches.hpp"

namespace rarefy {

using namespace kernels;

void launch_direct_stage(const Discretization& space, const Stage& stage) {
  with_distributions(space.domain.gas.distributions, [&](auto count) {
    launch(space.loops, DirectStage<decltype(count)::value>{space.unscaled_domain(), space.domain.knudsen, stage});
  });
}

void launch_end_and_viscous_fluxes(const Discretization& space, const Field& U, const Distribution& g,
 const Span<const Maxwellian**>& maxwellians, const Field& micro_flux, double time) {
  if (space.problem.scheme.equations == Equations::navier_stokes) {
    launch(NavierStokesFlux{space.domain, U, maxwellians, {space.wall(left, time), space.wall(right, time)}, micro_flux});
  }
  if (!space.problem.scheme.kinetic()) return;
  if (!emits(space.domain.ends.kind[left]) && !emits(space.domain.ends.kind[right])) return;
  const bool direct = space.problem.scheme.equations == Equations::direct;
  const Domain domain = direct ? space.unscaled_domain() : space.domain;
  with_distributions(domain.gas.distributions, [&](auto count) {
    launch(space.loops, KineticEnds<decltype(count)::value>{
                            domain, U, g, {space.wall(left, time), space.wall(right, time)}, space.outside});
  });
}

void launch_diagnostics(const Discretization& space, const Diagnosis& diagnosis) {
  with_distributions(space.domain.gas.distributions, [&](auto count) { launch(space.loops, Diagnose<decltype(count)::value>{diagnosis}); });
}

void launch_moments(const Discretization& space, Moment moment, const Distribution& from, const Field& moments) {
  with_distributions(space.domain.gas.distributions, [&](auto count) {
    launch(space.loops, TakeMoments<decltype(count)::value>{space.domain, moment, from, moments});
  });
}

void launch_conversion(const Discretization& space, Conversion conversion, const Span<const Maxwellian**>& maxwellians,
                       const Distribution& from, const Distribution& to, const Span<const Flow**>& slopes) {
  with_distributions(space.domain.gas.distributions, [&](auto count) {
    launch(space.loops, Convert<decltype(count)::value>{space.domain, conversion, maxwellians, slopes, from, to});
  });
}

}  // namespace rarefy
