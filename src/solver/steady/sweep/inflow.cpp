#include "solver/steady/sweep/inflow.hpp"

namespace rarefy {

void launch_sweep_inflow(const Discretization& space, const kernels::InflowArrays& arrays) {
  with_shape(space, [&](auto shape) { launch(space.loops, kernels::SweepInflow<decltype(shape)>{arrays}); });
}

}  // namespace rarefy
