#include "solver/march/terms.hpp"

#include "kernels/relaxation.hpp"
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

void launch_upwind_flux(const Discretization& space, const Distribution& g, const Distribution& transport) {
  with_axes(space.domain.axes, [&](auto axes) {
    space.halo.overlap(space.loops, {{}, {}, g}, UpwindFlux<decltype(axes)::value>{space.domain, g, transport});
  });
}

void launch_projection(const Discretization& space, const Span<const Maxwellian**>& maxwellians, const Distribution& g,
                       const Distribution& transport) {
  with_shape(space, [&](auto shape) {
    launch(space.loops, ProjectTransport<decltype(shape)>{space.domain, maxwellians, g, transport});
  });
}

void launch_split_stage(const Discretization& space, const Stage& stage, const SplitArrays& arrays) {
  const int variant = space.setup.scheme.variant;
  launch_upwind_flux(space, stage.previous, arrays.transport);
  launch_projection(space, stage.previous_maxwellians, stage.previous, arrays.transport);
  if (variant == 2) launch_gradient(space, {space.domain, stage.state, stage.maxwellians, arrays.slopes});
  with_shape(space, [&](auto shape) {
    space.halo.overlap(space.loops, variant == 1 ? source_traces(space, stage) : Traced{},
                       Relaxation<decltype(shape)>{space.domain, stage, variant, arrays.transport, arrays.slopes});
  });
}

}  // namespace rarefy
