// exp for SIMD packs, to about one unit in the last place. It has no division and no special cases, and so takes half
// the time of a general one. Below -708 it gives a number near 1e-308.
#pragma once

#include <cstdint>
#include <cstring>
#include <xsimd/xsimd.hpp>

namespace rarefy::kernels {

// For x up to 709.
inline xsimd::batch<double> pack_exp(xsimd::batch<double> x) {
  using Pack = xsimd::batch<double>;
  constexpr double rounder = 0x1.8p52 + 1023;  // adding it leaves the biased exponent of 2^n in the low bits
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
  const Pack series = ((high * r4 + middle) * r4 + low) * r2 + r;

  xsimd::batch<std::int64_t> bits;
  Pack power;
  std::memcpy(static_cast<void*>(&bits), &shifted, sizeof bits);
  bits = bits << 52;
  std::memcpy(static_cast<void*>(&power), &bits, sizeof power);
  return series * power + power;
}

}  // namespace rarefy::kernels
