#include "kernels/fused_stage.hpp"
#include "solver/launches.hpp"

namespace rarefy {

void launch_fused_stage(const Discretization& space, const kernels::Stage& stage) {
  kernels::with_distributions(space.domain.gas.distributions, [&](auto count) {
    launch(space.fused_loops,
           kernels::FusedStage<decltype(count)::value>{space.domain, stage, space.problem.scheme.variant});
  });
}

}  // namespace rarefy
