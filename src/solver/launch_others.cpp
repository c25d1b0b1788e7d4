#include "kernels/direct_stage.hpp"
#include "kernels/kinetic_ends.hpp"
#include "kernels/navier_stokes_flux.hpp"
#include "kernels/positive_distribution.hpp"
#include "solver/launches.hpp"

namespace rarefy {

using namespace kernels;

void launch_direct_stage(const Discretization& space, const Stage& stage, double fastest_rate) {
  with_distributions(space.domain.gas.distributions, [&](auto count) {
    launch(space.loops,
           DirectStage<decltype(count)::value>{space.unscaled_domain(), space.domain.knudsen, stage, fastest_rate});
  });
}

void launch_distribution_limiter(const Discretization& space, const Distribution& f) {
  launch(space.loops, LimitDistribution{space.domain, f});
}

void launch_kinetic_ends(const Discretization& space, const Field& U, const Distribution& g, bool holds_f,
                         double time) {
  if (!emits(space.domain.ends.kind[left]) && !emits(space.domain.ends.kind[right])) return;
  const Domain domain = holds_f ? space.unscaled_domain() : space.domain;
  with_distributions(domain.gas.distributions, [&](auto count) {
    launch(space.loops, KineticEnds<decltype(count)::value>{
                            domain, U, g, holds_f, {space.wall(left, time), space.wall(right, time)}, space.outside});
  });
}

void launch_end_and_viscous_fluxes(const Discretization& space, const Field& U, const Distribution& g,
                                   const Span<const Maxwellian**>& maxwellians, const Field& micro_flux, double time) {
  const Scheme& scheme = space.problem.scheme;
  if (scheme.kinetic()) launch_kinetic_ends(space, U, g, scheme.equations == Equations::direct, time);
  if (scheme.equations == Equations::navier_stokes) {
    launch(
        NavierStokesFlux{space.domain, U, maxwellians, {space.wall(left, time), space.wall(right, time)}, micro_flux});
  }
}

void launch_diagnostics(const Discretization& space, const Diagnosis& diagnosis) {
  with_distributions(space.domain.gas.distributions,
                     [&](auto count) { launch(space.loops, Diagnose<decltype(count)::value>{diagnosis}); });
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
