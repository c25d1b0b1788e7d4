// What a reduction over the mesh gathers: a few sums, and the greatest of some value that is not negative.
#pragma once

#include "base/point.hpp"
#include "kernels/backend/portability.hpp"

namespace rarefy::kernels {

struct Tally {
  static constexpr int count = 2 * (max_axes + 2);

  double sums[count]{};
  double most = 0;
  int where = 0;  // the lowest item that has it

  KOKKOS_FORCEINLINE_FUNCTION void consider(double value, int item) { take(*this, value, item); }
  KOKKOS_FORCEINLINE_FUNCTION Tally& operator+=(const Tally& other) {
    join(*this, other);
    return *this;
  }
#if KOKKOS_VERSION < 40000
  KOKKOS_FORCEINLINE_FUNCTION void operator+=(const volatile Tally& other) volatile { join(*this, other); }
#endif

 private:
  template <class Own>
  KOKKOS_FORCEINLINE_FUNCTION static void take(Own& own, double value, int item) {
    if (!(value > own.most || (value == own.most && item < own.where))) return;
    own.most = value;
    own.where = item;
  }
  template <class Own, class Other>
  KOKKOS_FORCEINLINE_FUNCTION static void join(Own& own, const Other& other) {
    for (int i = 0; i < count; ++i) own.sums[i] = own.sums[i] + other.sums[i];
    take(own, other.most, other.where);
  }
};

}  // namespace rarefy::kernels

template <>
struct Kokkos::reduction_identity<rarefy::kernels::Tally> {
  KOKKOS_FORCEINLINE_FUNCTION static rarefy::kernels::Tally sum() { return {}; }
};
