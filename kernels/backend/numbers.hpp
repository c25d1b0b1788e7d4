// What lets one formula serve a double, a float, and a SIMD pack of either. Its constants are then written as floats,
// such as 0.5F, which every type takes exactly, and which draw no float into double precision.
#pragma once

#include <type_traits>

#include "kernels/backend/portability.hpp"

#if !RAREFY_GPU
#include <xsimd/xsimd.hpp>
#endif

namespace rarefy::kernels {

// A parameter that takes its type from the others.
template <class T>
using Like = std::enable_if_t<true, T>;

template <class Real>
inline constexpr bool is_single = std::is_same_v<Real, float>;

// Turns a precision into a type.
template <class Body>
void with_real(bool single, const Body& body) {
  single ? body(float{}) : body(double{});
}

// Tables that kernels of either precision read.
template <template <class> class Of>
struct InBothPrecisions {
  Of<double> doubles;
  Of<float> floats;

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION const Of<Real>& as() const {
    if constexpr (is_single<Real>) {
      return floats;
    } else {
      return doubles;
    }
  }
};

// Kokkos 3.4 has no min or max.
template <class T>
KOKKOS_FORCEINLINE_FUNCTION constexpr T smaller(T a, T b) {
  return b < a ? b : a;
}
template <class T>
KOKKOS_FORCEINLINE_FUNCTION constexpr T larger(T a, T b) {
  return a < b ? b : a;
}
KOKKOS_FORCEINLINE_FUNCTION constexpr double clamped(double x, double least, double most) {
  return smaller(larger(x, least), most);
}
template <class T>
KOKKOS_FORCEINLINE_FUNCTION T absolute(T x) {
  return std::fabs(x);
}
template <class T>
KOKKOS_FORCEINLINE_FUNCTION T square_root(T x) {
  return std::sqrt(x);
}
// A number is a pack of one lane.
template <class T, std::enable_if_t<std::is_arithmetic_v<T>, bool> = true>
KOKKOS_FORCEINLINE_FUNCTION T& lane_of(T& number, int /*lane*/) {
  return number;
}

// False for NaN too.
KOKKOS_FORCEINLINE_FUNCTION bool is_finite(double x) { return std::fabs(x) <= 1.7976931348623157e308; }

#if !RAREFY_GPU
template <class T>
xsimd::batch<T> smaller(xsimd::batch<T> a, xsimd::batch<T> b) {
  return xsimd::min(a, b);
}
template <class T>
xsimd::batch<T> larger(xsimd::batch<T> a, xsimd::batch<T> b) {
  return xsimd::max(a, b);
}
template <class T>
xsimd::batch<T> absolute(xsimd::batch<T> x) {
  return xsimd::abs(x);
}
template <class T>
xsimd::batch<T> square_root(xsimd::batch<T> x) {
  return xsimd::sqrt(x);
}
template <class T>
T& lane_of(xsimd::batch<T>& pack, int lane) {
  return reinterpret_cast<T*>(&pack)[lane];
}
template <class T>
const T& lane_of(const xsimd::batch<T>& pack, int lane) {
  return reinterpret_cast<const T*>(&pack)[lane];
}
#endif

}  // namespace rarefy::kernels
