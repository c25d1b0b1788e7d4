// The quantities whose gradients make stress and heat flux.
#pragma once

#include "kernels/dg/mesh.hpp"

namespace rarefy::kernels {

// The velocity and temperature, or their derivatives along one axis.
template <class N>
struct FlowOf {
  N ux, uy, temperature;
};
using Flow = FlowOf<double>;

KOKKOS_FORCEINLINE_FUNCTION Flow operator+(const Flow& a, const Flow& b) {
  return {a.ux + b.ux, a.uy + b.uy, a.temperature + b.temperature};
}
KOKKOS_FORCEINLINE_FUNCTION Flow operator*(double s, const Flow& a) { return {s * a.ux, s * a.uy, s * a.temperature}; }
KOKKOS_FORCEINLINE_FUNCTION Flow turned(const Flow& a, int axis) {
  return axis == 0 ? a : Flow{a.uy, a.ux, a.temperature};
}

template <class State>
KOKKOS_FORCEINLINE_FUNCTION Flow flow_of(const State& w) {
  return {w.ux, w.uy, w.temperature};
}

template <class N>
struct FlowGradientOf {
  FlowOf<N> along[max_axes];

  // In one dimension nothing varies along y, and nothing is stored for it.
  template <int Axes>
  KOKKOS_FORCEINLINE_FUNCTION FlowOf<N> slope(int axis) const {
    return axis < Axes ? along[axis] : FlowOf<N>{};
  }
};
using FlowGradient = FlowGradientOf<double>;

}  // namespace rarefy::kernels
