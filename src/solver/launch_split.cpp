#include "kernels/relaxation.hpp"
#include "solver/launches.hpp"

namespace rarefy {

using namespace kernels;

void launch_moment_stage(const LaxFriedrichsFlux& kernel) { launch(kernel); }
void launch_limiter(const Limit& kernel) { launch(kernel); }
void launch_gradient(const Gradient& kernel) { launch(kernel); }

void launch_upwind_flux(const Discretization& space, const Distribution& g, const Distribution& transport) {
  with_axes(space.domain.axes, [&](auto axes) {
    launch(space.loops, UpwindFlux<decltype(axes)::value>{space.domain, g, transport});
  });
}

void launch_projection(const Discretization& space, const Span<const Maxwellian**>& maxwellians, const Distribution& g,
                       const Distribution& transport) {
  with_shape(space, [&](auto shape) {
    launch(space.loops, ProjectTransport<decltype(shape)>{space.domain, maxwellians, g, transport});
  });
}

void launch_split_stage(const Discretization& space, const Stage& stage, const SplitArrays& arrays) {
  const int variant = space.problem.scheme.variant;
  launch_upwind_flux(space, stage.previous, arrays.transport);
  launch_projection(space, stage.previous_maxwellians, stage.previous, arrays.transport);
  if (variant == 2) launch_gradient({space.domain, stage.state, stage.maxwellians, arrays.slopes});
  with_shape(space, [&](auto shape) {
    launch(space.loops, Relaxation<decltype(shape)>{space.domain, stage, variant, arrays.transport, arrays.slopes});
  });
}

}  // namespace rarefy
