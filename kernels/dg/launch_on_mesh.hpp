// Launches a kernel that has no velocity axis, with a thread for each element.
#pragma once

#include "kernels/backend/launch.hpp"
#include "kernels/dg/domain.hpp"

namespace rarefy::kernels {

#if RAREFY_GPU || defined(RAREFY_QUICK_BUILD)
inline constexpr bool unrolls_lines = false;
#else
inline constexpr bool unrolls_lines = true;
#endif

// Order is the number of nodes on a line, or 0 for any.
template <int Axes, int Order, class Kernel>
struct OnMesh {
  Kernel kernel;
  int first;

  RAREFY_OUT_OF_LINE void operator()(int i) const {
    if constexpr (Order > 0) {
      if (kernel.domain.order != Order || kernel.domain.nodes != Order) __builtin_unreachable();
    }
    kernel.template on<Axes>(first + i);
  }
};

// Calls kernel.on<Axes>(element) for every element, for the axes of the kernel's domain.
template <class Kernel>
void launch_on_mesh(const Launch& launch, const Kernel& kernel) {
  const auto run = [&](auto axes, auto order) {
    launch_on_elements(label_of<Kernel>(), launch.elements,
                       OnMesh<decltype(axes)::value, decltype(order)::value, Kernel>{kernel, launch.first});
  };
  if (kernel.domain.axes == 3) return run(Constant<3>{}, Constant<0>{});
  if (kernel.domain.axes == 2) return run(Constant<2>{}, Constant<0>{});
  // With the few velocities of one dimension, this work is much of a CPU's stage. A known order unrolls its loops.
  if constexpr (unrolls_lines) {
    with_nodes<1>(kernel.domain.order, [&](auto order) { run(Constant<1>{}, order); });
  } else {
    run(Constant<1>{}, Constant<0>{});
  }
}

}  // namespace rarefy::kernels
