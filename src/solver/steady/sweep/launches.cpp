#include "solver/steady/sweep/launches.hpp"

namespace rarefy {

using namespace kernels;

namespace {

// Calls body(Shape, Real) for a sweep of this f. A line is swept in doubles.
template <class Body>
void with_form(const Discretization& space, const Distribution& f, const Body& body) {
  f.is_single() ? with_shape<2>(space, [&](auto shape) { body(shape, float{}); })
                : with_shape(space, [&](auto shape) { body(shape, double{}); });
}

}  // namespace

void launch_background_sums(const Discretization& space, const double* row, const Background& background) {
  with_shape<2>(space, [&](auto shape) {
    launch_on_lanes(space.loops, SumBackground<decltype(shape)>{space.domain, row, background});
  });
}

void launch_sweep_source(const Discretization& space, const SourceArrays& arrays) {
  with_form(space, arrays.f, [&](auto shape, auto real) {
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
