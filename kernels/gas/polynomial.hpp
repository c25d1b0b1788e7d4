// Polynomials in the components of a velocity.
#pragma once

#include "kernels/backend/axes.hpp"

namespace rarefy::kernels {

// Of a product of those components.
using Powers = VectorOf<int>;

// The terms are listed by their degree, so that a polynomial of a lower one is the start of the list.
template <int Axes>
KOKKOS_FORCEINLINE_FUNCTION constexpr int terms_below(int degree) {
  if (degree < 0) return 0;
  return Axes == 1 ? degree : (Axes == 2 ? triangle(degree) : triangle(degree) * (degree + 2) / 3);
}

template <int Axes>
KOKKOS_FORCEINLINE_FUNCTION constexpr int place_of_term(const Powers& of) {
  if constexpr (Axes == 1) {
    return of.x;
  } else {
    return terms_below<Axes>(of.x + of.y + of.z) + place_of_term<Axes - 1>({of.y, of.z});
  }
}

// The sum of coefficient(p) x^p up to this degree, which is at most `Most`.
template <int Most, class Pack, class Coefficient>
KOKKOS_FORCEINLINE_FUNCTION Pack horner(int degree, const Pack& x, const Coefficient& coefficient) {
  Pack sum(coefficient(degree));
  if constexpr (Most > 0) {
    unrolled<Most>([&](int step) {
      if (Most - 1 - step < degree) sum = sum * x + coefficient(Most - 1 - step);
    });
  }
  return sum;
}

// A column of a polynomial is what multiplies one product of the components across x. Calls body(y, z) for the powers
// of each.
template <int Axes, int Most, class Body>
KOKKOS_FORCEINLINE_FUNCTION void each_column(int degree, const Body& body) {
  unrolled<(Axes > 2 ? Most + 1 : 1)>([&](int z) {
    unrolled<(Axes > 1 ? Most + 1 : 1)>([&](int y) {
      if (y + z <= degree) body(y, z);
    });
  });
}

KOKKOS_FORCEINLINE_FUNCTION constexpr int degree_along(int axis, int axes, int degree) {
  return axis < axes ? degree : 0;
}

// The polynomial, from the values of its columns(y, z).
template <int Axes, int Most, class Pack, class Column>
KOKKOS_FORCEINLINE_FUNCTION Pack from_columns(int degree, const VectorOf<Pack>& at, const Column& column) {
  return horner<degree_along(2, Axes, Most)>(degree_along(2, Axes, degree), at.z, [&](int z) {
    return horner<degree_along(1, Axes, Most)>(degree_along(1, Axes, degree - z), at.y,
                                               [&](int y) { return column(y, z); });
  });
}

}  // namespace rarefy::kernels
