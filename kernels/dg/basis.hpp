// The nodal DG operators of the reference element (-1/2, 1/2), for numbers, conserved vectors and packs alike.
#pragma once

#include "kernels/backend/numbers.hpp"

namespace rarefy::kernels {

inline constexpr int max_nodes = 6;
// Along an axis of a mesh that has so many.
template <int Axes>
inline constexpr int most_order = Axes < 3 ? max_nodes : 4;

enum Side : int { left = 0, right = 1 };

KOKKOS_FORCEINLINE_FUNCTION constexpr Side opposite(Side side) { return side == left ? right : left; }

template <class Real>
struct BasisOf {
  Real position[max_nodes];
  Real weight[max_nodes];             // w_k, summing to 1
  Real trace[2][max_nodes];           // phi_k(face)
  Real lift[2][max_nodes];            // normal * phi_k(face) / w_k
  Real volume[max_nodes][max_nodes];  // -w_m phi_k'(x_m) / w_k
  Real first_alone[max_nodes];        // 1, and then zeros: the weights of a trace that is given
};
using Basis = BasisOf<double>;

// sum_m weights[m] value(m): a trace or a mean.
template <class Real, class Value>
KOKKOS_FORCEINLINE_FUNCTION auto combine(int nodes, const Real* weights, const Value& value) {
  auto sum = weights[0] * value(0);
  for (int m = 1; m < nodes; ++m) sum = sum + weights[m] * value(m);
  return sum;
}

// h dq/dx at node k in the weak sense, given q(m) at the nodes and its numerical flux at the two faces.
template <class Real, class T, class Nodal>
KOKKOS_FORCEINLINE_FUNCTION T weak_derivative(const BasisOf<Real>& basis, int nodes, int k, const Nodal& q,
                                              const T& at_left, const T& at_right) {
  T sum = basis.lift[left][k] * at_left + basis.lift[right][k] * at_right;
  for (int m = 0; m < nodes; ++m) sum = sum + basis.volume[k][m] * q(m);
  return sum;
}

// Turns the number of nodes into a compile-time constant, so that loops over them unroll into registers.
template <int Axes, class Body>
KOKKOS_INLINE_FUNCTION void with_nodes(int nodes, const Body& body) {
  if constexpr (most_order<Axes> == max_nodes) {
    if (nodes == 5) return body(std::integral_constant<int, 5>{});
    if (nodes == 6) return body(std::integral_constant<int, 6>{});
  }
  switch (nodes) {
    case 1: return body(std::integral_constant<int, 1>{});
    case 2: return body(std::integral_constant<int, 2>{});
    case 3: return body(std::integral_constant<int, 3>{});
    default: return body(std::integral_constant<int, 4>{});
  }
}

}  // namespace rarefy::kernels
