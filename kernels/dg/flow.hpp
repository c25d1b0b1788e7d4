// The quantities whose gradients make stress and heat flux.
#pragma once

#include "kernels/backend/axes.hpp"
#include "kernels/dg/mesh.hpp"

namespace rarefy::kernels {

// The velocity and temperature, or their derivatives along one axis.
template <class N>
struct FlowOf {
  VectorOf<N> u;
  N temperature;
};
using Flow = FlowOf<double>;

KOKKOS_FORCEINLINE_FUNCTION Flow operator+(const Flow& a, const Flow& b) {
  return {a.u + b.u, a.temperature + b.temperature};
}
KOKKOS_FORCEINLINE_FUNCTION Flow operator*(double s, const Flow& a) { return {s * a.u, s * a.temperature}; }

template <class State>
KOKKOS_FORCEINLINE_FUNCTION Flow flow_of(const State& w) {
  return {w.u, w.temperature};
}

template <class N>
struct FlowGradientOf {
  FlowOf<N> along[max_axes];

  // Twice the rate of strain, for an axis i of the mesh. Along the others nothing varies, and nothing is stored.
  template <int Axes>
  KOKKOS_FORCEINLINE_FUNCTION N shear(int i, int j) const {
    return j < Axes ? along[i].u[j] + along[j].u[i] : along[i].u[j];
  }

  template <int Axes>
  KOKKOS_FORCEINLINE_FUNCTION N divergence() const {
    N sum = along[0].u.x;
    for (int axis = 1; axis < Axes; ++axis) sum += along[axis].u[axis];
    return sum;
  }
};
using FlowGradient = FlowGradientOf<double>;

}  // namespace rarefy::kernels
