#include "kernels/relaxation.hpp"
#include "solver/launches.hpp"

namespace rarefy {

void launch_split_stage(const Discretization& space, const kernels::Stage& stage, const SplitArrays& arrays) {
  using namespace kernels;
  const Domain& domain = space.domain;
  const int variant = space.problem.scheme.variant;
  with_distributions(domain.gas.distributions, [&](auto count) {
    constexpr int R = decltype(count)::value;
    launch(space.loops, UpwindFlux{domain, stage.previous, arrays.transport});
    launch(space.loops, ProjectTransport<R>{domain, stage.previous_maxwellians, stage.previous, arrays.transport});
    if (variant == 2) launch(Gradient{domain, stage.state, stage.maxwellians, arrays.slopes});
    launch(space.loops, Relaxation<R>{domain, stage, variant, arrays.transport, arrays.slopes});
  });
}

}  // namespace rarefy
