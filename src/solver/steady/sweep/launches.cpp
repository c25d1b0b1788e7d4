#include "solver/steady/sweep/launches.hpp"

namespace rarefy {

using namespace kernels;

size_t node_source_bytes(const Discretization& space, const Distribution& f) {
  size_t bytes = 0;
  with_form(space, f, [&](auto shape, auto real) { bytes = sizeof(NodeSource<decltype(shape), decltype(real)>); });
  return bytes;
}

void launch_kept_traces(const Discretization& space, int count, const KeptArrays& arrays) {
  Launch loops = space.loops.over(0, count);
  loops.threads = space.domain.lines;
  with_form(space, arrays.pool.entries, [&](auto shape, auto real) {
    launch_on_lanes<decltype(real)>(loops, AddEquilibrium<decltype(shape), decltype(real)>{arrays});
  });
}

void launch_background_sums(const Discretization& space, const double* row, const Background& background) {
  with_shape_beyond_line(space, [&](auto shape) {
    launch_on_lanes(space.loops, SumBackground<decltype(shape)>{space.domain, row, background});
  });
}

void launch_sweep_source(const Discretization& space, const SourceArrays& arrays) {
  with_form(space, arrays.last, [&](auto shape, auto real) {
    launch_on_lanes<decltype(real)>(space.loops, SweepSource<decltype(shape), decltype(real)>{arrays});
  });
}

void launch_force_response(const Discretization& space, const ResponseArrays& arrays) {
  with_axes(space.domain.axes,
            [&](auto axes) { launch_on_lanes(space.loops, ForceResponse<decltype(axes)::value>{arrays}); });
}

void launch_sweep_moments(const Discretization& space, const MomentArrays& arrays) {
  with_form(space, arrays.f, [&](auto shape, auto real) {
    launch_on_lanes<decltype(real)>(space.loops, SweepMoments<decltype(shape), decltype(real)>{arrays});
  });
}

}  // namespace rarefy
