// Launches the kernel that fills in what enters a sweep.
#include "solver/steady/sweep/launches.hpp"

namespace rarefy {

void launch_sweep_inflow(const Discretization& space, const kernels::InflowArrays& arrays) {
  with_shape(space,
             [&](auto shape) { launch_on_boundary(space.loops, kernels::SweepInflow<decltype(shape)>{arrays}); });
}

}  // namespace rarefy
