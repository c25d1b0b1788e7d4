// Launches the kernels of a sweep, for the Shape of the problem.
#pragma once

#include "kernels/steady/boundary.hpp"
#include "kernels/steady/force_response.hpp"
#include "kernels/steady/moments.hpp"
#include "kernels/steady/source.hpp"
#include "kernels/steady/sweep.hpp"
#include "solver/space/discretization.hpp"

namespace rarefy {

void launch_background_sums(const Discretization& space, const double* row, const kernels::Background& background);
void launch_sweep_source(const Discretization& space, const kernels::SourceArrays& arrays);
void launch_sweep_inflow(const Discretization& space, const kernels::InflowArrays& arrays);
void launch_wavefront(const kernels::Launch& tasks, const kernels::SweepArrays& arrays);
void launch_force_response(const Discretization& space, const kernels::ResponseArrays& arrays);
void launch_sweep_moments(const Discretization& space, const kernels::MomentArrays& arrays);

}  // namespace rarefy
