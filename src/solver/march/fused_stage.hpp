// The fused stage, which each number of space dimensions compiles in a file of its own.
#pragma once

#include "kernels/fused_stage.hpp"
#include "solver/march/terms.hpp"

namespace rarefy {

template <int Axes>
void launch_fused_stage_on(const Discretization& space, const kernels::Stage& stage) {
  kernels::Traced traced = source_traces(space, stage);
  traced.g = stage.previous;
  kernels::with_distributions<Axes>(space.domain.gas.distributions, [&](auto shape) {
    space.halo.overlap(space.fused_loops, traced,
                       kernels::FusedStage<decltype(shape)>{space.domain, stage, space.setup.scheme.variant});
  });
}

extern template void launch_fused_stage_on<1>(const Discretization&, const kernels::Stage&);
extern template void launch_fused_stage_on<2>(const Discretization&, const kernels::Stage&);

}  // namespace rarefy
