// Launches the kernels of a sweep, for the Shape of the problem.
#pragma once

#include "kernels/steady/boundary.hpp"
#include "kernels/steady/force_response.hpp"
#include "kernels/steady/kept_traces.hpp"
#include "kernels/steady/moments.hpp"
#include "kernels/steady/source.hpp"
#include "kernels/steady/sweep.hpp"
#include "solver/space/discretization.hpp"

namespace rarefy {

// Calls body(Shape, Real) for a sweep of this f. A line is swept in doubles.
template <class Body>
void with_form(const Discretization& space, const kernels::Distribution& f, const Body& body) {
  f.is_single() ? with_shape_beyond_line(space, [&](auto shape) { body(shape, float{}); })
                : with_shape(space, [&](auto shape) { body(shape, double{}); });
}

size_t node_source_bytes(const Discretization& space, const kernels::Distribution& f);

void launch_kept_traces(const Discretization& space, int count, const kernels::KeptArrays& arrays);
void launch_background_sums(const Discretization& space, const double* row, const kernels::Background& background);
void launch_sweep_source(const Discretization& space, const kernels::SourceArrays& arrays);
void launch_sweep_inflow(const Discretization& space, const kernels::InflowArrays& arrays);
void launch_wavefronts(const Discretization& space, const std::vector<Part>& fronts,
                       const kernels::SweepArrays& arrays);
void launch_force_response(const Discretization& space, const kernels::ResponseArrays& arrays);
void launch_sweep_moments(const Discretization& space, const kernels::MomentArrays& arrays);

}  // namespace rarefy
