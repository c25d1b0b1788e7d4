#include "solver/steady/launches.hpp"

namespace rarefy {

using namespace kernels;

namespace {

// Calls body(Shape, Real) for a sweep of this f.
template <class Body>
void with_form(const Discretization& space, const Distribution& f, const Body& body) {
  with_shape(space, [&](auto shape) { with_real(f.is_single, [&](auto real) { body(shape, real); }); });
}

}  // namespace

void launch_background_sums(const Discretization& space, const double* row, const Background& background) {
  with_shape(space, [&](auto shape) {
    launch(space.loops, SumBackground<decltype(shape)>{space.domain, row, background});
  });
}

void launch_sweep_source(const Discretization& space, const SourceArrays& arrays) {
  with_form(space, arrays.f,
            [&](auto shape, auto real) { launch(space.loops, SweepSource<decltype(shape), decltype(real)>{arrays}); });
}

void launch_wavefront(const Launch& tasks, const SweepArrays& arrays) {
  with_real(arrays.f.is_single, [&](auto real) {
    using Real = decltype(real);
    if (arrays.domain.axes == 1) return launch(tasks, Sweep<1, 0, Real>{arrays});
    if (arrays.domain.order == 2) return launch(tasks, Sweep<2, 2, Real>{arrays});
    arrays.domain.order == 3 ? launch(tasks, Sweep<2, 3, Real>{arrays}) : launch(tasks, Sweep<2, 0, Real>{arrays});
  });
}

void launch_force_response(const Discretization& space, const ResponseArrays& arrays) {
  with_axes(space.domain.axes, [&](auto axes) { launch(space.loops, ForceResponse<decltype(axes)::value>{arrays}); });
}

void launch_sweep_moments(const Discretization& space, const MomentArrays& arrays) {
  with_form(space, arrays.f,
            [&](auto shape, auto real) { launch(space.loops, SweepMoments<decltype(shape), decltype(real)>{arrays}); });
}

}  // namespace rarefy
