// What kernels add to base/point.hpp: loops over the axes, and symmetric tensors.
#pragma once

#include "base/lattice.hpp"
#include "base/point.hpp"
#include "kernels/backend/numbers.hpp"

namespace rarefy::kernels {

using Vector = VectorOf<double>;

// Calls body(i) for each i below Count. Any compiler unrolls this, however long the body is.
template <int Count, class Body>
KOKKOS_FORCEINLINE_FUNCTION void unrolled(const Body& body) {
  if constexpr (Count > 1) unrolled<Count - 1>(body);
  body(Count - 1);
}

template <int Axes = max_axes, class Body>
KOKKOS_FORCEINLINE_FUNCTION void each_axis(const Body& body) {
  unrolled<Axes>(body);
}

// The dot product with the vector of these components(axis), along two axes or three.
template <class Components>
KOKKOS_FORCEINLINE_FUNCTION auto contract(int axes, const Vector& a, const Components& components) {
  auto sum = a.x * components(0) + a.y * components(1);
  for (int axis = 2; axis < axes; ++axis) sum = sum + a[axis] * components(axis);
  return sum;
}

// One lane of a pack of vectors.
template <class Real = double, class N>
KOKKOS_FORCEINLINE_FUNCTION VectorOf<Real> in_lane(const VectorOf<N>& a, int lane = 0) {
  VectorOf<Real> own;
  each_axis([&](int axis) { own[axis] = static_cast<Real>(lane_of(a[axis], lane)); });
  return own;
}

// A symmetric matrix keeps its lower triangle, row by row.
KOKKOS_FORCEINLINE_FUNCTION constexpr int triangle(int rows) { return rows * (rows + 1) / 2; }
KOKKOS_FORCEINLINE_FUNCTION constexpr int in_triangle(int i, int j) {
  return i < j ? triangle(j) + i : triangle(i) + j;
}

template <class N>
struct SymmetricOf {
  N of[triangle(max_axes)];

  KOKKOS_FORCEINLINE_FUNCTION N& operator()(int i, int j) { return of[in_triangle(i, j)]; }
  KOKKOS_FORCEINLINE_FUNCTION const N& operator()(int i, int j) const { return of[in_triangle(i, j)]; }
  KOKKOS_FORCEINLINE_FUNCTION N trace() const {
    N sum = of[0];
    for (int axis = 1; axis < max_axes; ++axis) sum += (*this)(axis, axis);
    return sum;
  }
};

template <class N>
KOKKOS_FORCEINLINE_FUNCTION SymmetricOf<N> operator+(SymmetricOf<N> a, const SymmetricOf<N>& b) {
  for (int i = 0; i < triangle(max_axes); ++i) a.of[i] += b.of[i];
  return a;
}

template <class N>
KOKKOS_FORCEINLINE_FUNCTION SymmetricOf<N> operator*(const Like<N>& s, SymmetricOf<N> a) {
  for (N& entry : a.of) entry *= s;
  return a;
}

}  // namespace rarefy::kernels
