// exp and expm1 for SIMD packs, to about one unit in the last place. They have no division and no special cases, and so
// take half the time of general ones. Where exp would underflow, it gives about the least normal number.
#pragma once

#include <cstdint>
#include <cstring>

#include "kernels/backend/numbers.hpp"

namespace rarefy::kernels {

// exp(x) = power (1 + series), where the power is of 2.
template <class Real>
struct Exponential {
  xsimd::batch<Real> power, series;
};

// `shifted` has the biased exponent in its low bits.
template <class Integer, class Real>
KOKKOS_FORCEINLINE_FUNCTION xsimd::batch<Real> power_of_two(const xsimd::batch<Real>& shifted, int mantissa_bits) {
  xsimd::batch<Integer> bits;
  xsimd::batch<Real> power;
  std::memcpy(static_cast<void*>(&bits), &shifted, sizeof bits);
  bits = bits << mantissa_bits;
  std::memcpy(static_cast<void*>(&power), &bits, sizeof power);
  return power;
}

// For x up to 709.
KOKKOS_FORCEINLINE_FUNCTION Exponential<double> exponential(xsimd::batch<double> x) {
  using Pack = xsimd::batch<double>;
  constexpr double rounder = 0x1.8p52 + 1023;
  x = xsimd::max(Pack(-708.0), x);
  const Pack shifted = x * 1.4426950408889634 + rounder;
  const Pack n = shifted - rounder;
  const Pack r = (x - n * 0x1.62e42fefa38p-1) - n * 0x1.ef35793c7673p-45;  // x - n ln 2

  // Taylor's series by Estrin's scheme.
  const Pack r2 = r * r;
  const Pack r4 = r2 * r2;
  const Pack low = (r * (1.0 / 120) + 1.0 / 24) * r2 + (r * (1.0 / 6) + 0.5);
  const Pack middle = (r * (1.0 / 362880) + 1.0 / 40320) * r2 + (r * (1.0 / 5040) + 1.0 / 720);
  const Pack high = (r * (1.0 / 6227020800) + 1.0 / 479001600) * r2 + (r * (1.0 / 39916800) + 1.0 / 3628800);
  return {power_of_two<std::int64_t>(shifted, 52), ((high * r4 + middle) * r4 + low) * r2 + r};
}

// For x up to 88.
KOKKOS_FORCEINLINE_FUNCTION Exponential<float> exponential(xsimd::batch<float> x) {
  using Pack = xsimd::batch<float>;
  constexpr float rounder = 0x1.8p23F + 127;
  x = xsimd::max(Pack(-87.0F), x);
  const Pack shifted = x * 1.442695041F + rounder;
  const Pack n = shifted - rounder;
  const Pack r = (x - n * 0x1.62e4p-1F) - n * 0x1.7f7d1cp-20F;

  const Pack r2 = r * r;
  const Pack high = (r * (1.0F / 5040) + 1.0F / 720) * r2 + (r * (1.0F / 120) + 1.0F / 24);
  return {power_of_two<std::int32_t>(shifted, 23), (high * r2 + (r * (1.0F / 6) + 0.5F)) * r2 + r};
}

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION xsimd::batch<Real> pack_exp(const xsimd::batch<Real>& x) {
  const Exponential<Real> of = exponential(x);
  return of.series * of.power + of.power;
}

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION xsimd::batch<Real> pack_expm1(const xsimd::batch<Real>& x) {
  const Exponential<Real> of = exponential(x);
  return of.series * of.power + (of.power - Real(1));
}

}  // namespace rarefy::kernels
