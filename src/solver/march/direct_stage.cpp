// Launches the stage of f itself, for the direct solver and the positivity fallback.
#include "kernels/other_equations/direct_stage.hpp"

#include "kernels/limiters/positive_distribution.hpp"
#include "solver/march/terms.hpp"

namespace rarefy {

using namespace kernels;

void launch_direct_stage(const Discretization& space, const Stage& stage, double fastest_rate) {
  with_shape(space, [&](auto shape) {
    const DirectStage<decltype(shape)> kernel{space.unscaled_domain(), space.domain.knudsen, stage, fastest_rate};
    space.halo.overlap(space.loops, kernel.domain, {{}, {}, stage.previous},
                       [&](const Launch& part) { launch_on_lanes(part, kernel); });
  });
}

void launch_distribution_limiter(const Discretization& space, const Distribution& f) {
  with_axes(space.domain.axes, [&](auto axes) {
    launch_on_lanes(space.loops, LimitDistribution<decltype(axes)::value>{space.domain, f.view<double>()});
  });
}

}  // namespace rarefy
