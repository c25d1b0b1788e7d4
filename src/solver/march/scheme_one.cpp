// Launches the source of the paper's Scheme I.
#include "kernels/sources/maxwellian_transport.hpp"
#include "solver/march/terms.hpp"

namespace rarefy {

using namespace kernels;

void launch_maxwellian_transport(const Discretization& space, const Launch& loops, const Stage& stage,
                                 const Distribution& increments) {
  with_shape(space, [&](auto shape) {
    launch_on_lanes(loops, MaxwellianTransport<decltype(shape)>{space.domain, stage.maxwellians,
                                                                stage.dt * stage.implicit, increments});
  });
}

}  // namespace rarefy
