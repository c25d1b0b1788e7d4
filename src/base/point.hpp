// Places and vectors, indexed by axis. Formulas loop over the axes or use the operations here, so that none of them
// depends on how many there are.
#pragma once

#include <cmath>

// For what both kernels and the code without Kokkos call.
#if defined(__CUDACC__) || defined(__HIPCC__)
#define RAREFY_ANYWHERE __host__ __device__ inline __attribute__((always_inline))
#else
#define RAREFY_ANYWHERE inline __attribute__((always_inline))
#endif

namespace rarefy {

inline constexpr int max_axes = 3;
inline constexpr const char* axis_names = "xyz";

// Of the velocity of a gas, on a mesh with so many axes. On a line it may move along y too.
RAREFY_ANYWHERE constexpr int components_on(int axes) { return axes < 2 ? 2 : axes; }

// Named members, unlike an array, stay in a GPU's registers where the axis is only known at run time.
template <class N>
struct VectorOf {
  N x{}, y{}, z{};

  RAREFY_ANYWHERE constexpr N& operator[](int axis) { return axis == 0 ? x : (axis == 1 ? y : z); }
  RAREFY_ANYWHERE constexpr const N& operator[](int axis) const { return axis == 0 ? x : (axis == 1 ? y : z); }
  [[nodiscard]] RAREFY_ANYWHERE constexpr VectorOf with(int axis, const N& value) const {
    return {axis == 0 ? value : x, axis == 1 ? value : y, axis == 2 ? value : z};
  }
};

// It is zero along the axes that a mesh lacks.
using Point = VectorOf<double>;

template <class N>
RAREFY_ANYWHERE VectorOf<N> operator+(const VectorOf<N>& a, const VectorOf<N>& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}

template <class N>
RAREFY_ANYWHERE VectorOf<N> operator-(const VectorOf<N>& a, const VectorOf<N>& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}

template <class Factor, class N>
RAREFY_ANYWHERE VectorOf<N> operator*(const Factor& s, const VectorOf<N>& a) {
  return {s * a.x, s * a.y, s * a.z};
}

// Over the first `Axes`. The components of b may be vectors themselves.
template <int Axes = max_axes, class A, class B = A>
RAREFY_ANYWHERE auto dot(const VectorOf<A>& a, const VectorOf<B>& b) {
  if constexpr (Axes == 1) {
    return a.x * b.x;
  } else {
    return dot<Axes - 1>(a, b) + a[Axes - 1] * b[Axes - 1];
  }
}

// Not by std::hypot, which would tie a package to the glibc 2.35 that RHEL 9 lacks.
template <int Axes = max_axes, class N = double>
RAREFY_ANYWHERE N magnitude(const VectorOf<N>& a) {
  return std::sqrt(dot<Axes>(a, a));
}

RAREFY_ANYWHERE Point unit_vector(int axis) { return Point{}.with(axis, 1); }
RAREFY_ANYWHERE Point across_x(const Point& a) { return a.with(0, 0); }

// Of the first so many components: the sum of their sizes, and the axis of the largest.
RAREFY_ANYWHERE double sum_of_sizes(const Point& a, int axes = max_axes) {
  double sum = std::fabs(a.x);
  for (int axis = 1; axis < axes; ++axis) sum += std::fabs(a[axis]);
  return sum;
}

RAREFY_ANYWHERE int main_axis(const Point& a, int axes = max_axes) {
  int main = 0;
  for (int axis = 1; axis < axes; ++axis) main = std::fabs(a[axis]) > std::fabs(a[main]) ? axis : main;
  return main;
}

RAREFY_ANYWHERE double largest_size(const Point& a, int axes = max_axes) { return std::fabs(a[main_axis(a, axes)]); }

}  // namespace rarefy
