#include "solver/space/moments.hpp"

namespace rarefy {

using namespace kernels;

void launch_diagnostics(const Discretization& space, const Diagnosis& diagnosis) {
  with_shape(space, [&](auto shape) { launch_on_lanes(space.loops, Diagnose<decltype(shape)>{diagnosis}); });
}

void launch_moments(const Discretization& space, const Distribution& f, const Field& U) {
  with_shape(space, [&](auto shape) {
    launch_on_lanes(space.loops, TakeMoments<decltype(shape)>{space.domain, f, U});
  });
}

void launch_conversion(const Discretization& space, Conversion conversion, const Span<const Maxwellian**>& maxwellians,
                       const Distribution& from, const Distribution& to, const Span<const FlowGradient**>& slopes) {
  with_shape(space, [&](auto shape) {
    launch_on_lanes(space.loops, Convert<decltype(shape)>{space.domain, conversion, maxwellians, slopes, from, to});
  });
}

}  // namespace rarefy
