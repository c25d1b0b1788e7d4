// Launches the kernel that fills in what enters a sweep.
#pragma once

#include "kernels/steady/boundary.hpp"
#include "solver/space/discretization.hpp"

namespace rarefy {

void launch_sweep_inflow(const Discretization& space, const kernels::InflowArrays& arrays);

}  // namespace rarefy
