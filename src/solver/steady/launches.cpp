#include "solver/steady/launches.hpp"

namespace rarefy {

using namespace kernels;

void launch_sweep_source(const Discretization& space, const SourceArrays& arrays) {
  with_shape(space, [&](auto shape) { launch(space.fused_loops, SweepSource<decltype(shape)>{arrays}); });
}

void launch_sweep_inflow(const Discretization& space, const InflowArrays& arrays) {
  with_shape(space, [&](auto shape) { launch(space.fused_loops, SweepInflow<decltype(shape)>{arrays}); });
}

void launch_wavefront(const Launch& tasks, const SweepArrays& arrays) {
  if (arrays.domain.axes == 1) return launch(tasks, Sweep<1, 0>{arrays});
  if (arrays.domain.order == 2) return launch(tasks, Sweep<2, 2>{arrays});
  arrays.domain.order == 3 ? launch(tasks, Sweep<2, 3>{arrays}) : launch(tasks, Sweep<2, 0>{arrays});
}

void launch_force_response(const Discretization& space, const ResponseArrays& arrays) {
  with_shape(space, [&](auto shape) { launch(space.fused_loops, ForceResponse<decltype(shape)>{arrays}); });
}

void launch_sweep_moments(const Discretization& space, const MomentArrays& arrays) {
  with_shape(space, [&](auto shape) { launch(space.fused_loops, SweepMoments<decltype(shape)>{arrays}); });
}

}  // namespace rarefy
