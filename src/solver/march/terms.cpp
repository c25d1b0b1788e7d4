#include "solver/march/terms.hpp"

#include "solver/space/transfer.hpp"

namespace rarefy {

using namespace kernels;

void launch_moment_stage(const Discretization& space, const LaxFriedrichsFlux& kernel) {
  LaxFriedrichsFlux own = kernel;
  if (kernel.speeds_from != nullptr && space.ranks.size() > 1) {  // the fastest wave may be another rank's
    own.speeds = space.ranks.max(download(Span<const Status*>(kernel.speeds_from, 1)).front().speeds);
    own.speeds_from = nullptr;
  }
  space.halo.overlap(space.loops, {own.previous, own.micro_flux}, own);
}

void launch_limiter(const Discretization& space, const Limit& kernel) {
  const bool compares = kernel.limiter.slopes != Slopes::free && space.domain.order > 1;
  space.halo.overlap(space.loops, compares ? Traced{kernel.unlimited, {}, {}, {}, true} : Traced{}, kernel);
}

void launch_gradient(const Discretization& space, const Gradient& kernel) {
  space.halo.overlap(space.loops, {kernel.state}, kernel);
}

TermArrays::TermArrays(const Discretization& space) {
  const Scheme& scheme = space.problem.scheme;
  if (scheme.kernels == KernelPath::split) transport = distribution_array("transport", space.domain);
  if (scheme.variant == 1) increments = distribution_array("source", space.domain);
  if (scheme.variant == 2) slopes = nodal_array<FlowGradient>("slopes", space.domain);
}

void launch_stage_of_g(const Discretization& space, const Stage& stage, const TermArrays& arrays) {
  const Domain& domain = space.domain;
  const bool is_scheme_one = arrays.increments.exists();
  const StageSource source{arrays.increments, arrays.slopes};
  const Traced traced =
      is_scheme_one ? Traced{{}, {}, stage.previous, stage.maxwellians} : Traced{stage.state, {}, stage.previous};
  space.halo.overlap(space.loops, domain, traced, [&](const Launch& loops) {
    if (is_scheme_one) {
      launch_maxwellian_transport(space, loops, stage, arrays.increments);
    } else {
      launch_on_mesh(loops, Gradient{domain, stage.state, stage.maxwellians, arrays.slopes});
    }
    with_kinetic_terms(space, [&](auto terms) {
      using Terms = decltype(terms);
      if (!arrays.transport.exists()) return Terms::fused_stage(space, loops, stage, source);
      Terms::upwind_flux(space, loops, stage.previous, arrays.transport);
      Terms::projection(space, loops, stage.previous_maxwellians, stage.previous, arrays.transport);
      Terms::relaxation(space, loops, stage, source, arrays.transport);
    });
  });
}

void launch_micro_flux(const Discretization& space, const Distribution& g, const Fluxes& fluxes) {
  with_kinetic_terms(space, [&](auto terms) { decltype(terms)::micro_flux(space, g, fluxes); });
}

}  // namespace rarefy
