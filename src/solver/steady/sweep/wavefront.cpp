// Launches the sweep itself, which depends on the order and not on the Shape.
#include "solver/steady/sweep/launches.hpp"

namespace rarefy {

using namespace kernels;

void launch_wavefront(const Launch& tasks, const SweepArrays& arrays) {
  if (arrays.domain.axes == 1) return launch_on_lanes(tasks, Sweep<1, 0, double>{arrays});
  with_real(arrays.f.is_single(), [&](auto real) {
    using Real = decltype(real);
    if (arrays.domain.order == 2) return launch_on_lanes<Real>(tasks, Sweep<2, 2, Real>{arrays});
    arrays.domain.order == 3 ? launch_on_lanes<Real>(tasks, Sweep<2, 3, Real>{arrays})
                             : launch_on_lanes<Real>(tasks, Sweep<2, 0, Real>{arrays});
  });
}

}  // namespace rarefy
