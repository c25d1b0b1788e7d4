// Which reduced distributions a case carries.
#pragma once

#include "kernels/backend/numbers.hpp"

namespace rarefy::kernels {

// The velocity w in the directions that the grid does not resolve is integrated out, and so is a molecule's internal
// energy I. What is left is f, weighted with:
enum Reduced : int {
  plain,               // 1
  transverse_energy,   // |w|^2 / 2 + I
  tangential,          // w_y. This and the next two only on a line, with motion along y
  tangential_square,   // w_y^2
  tangential_energy,   // w_y (|w|^2 / 2 + I)
  internal,            // I
  tangential_internal  // w_y I
};

// A case carries the first few of those. But a polyatomic gas with three has `internal` as the last.
KOKKOS_FORCEINLINE_FUNCTION constexpr Reduced reduced_at(int place, int distributions, bool is_polyatomic) {
  return is_polyatomic && distributions == 3 && place == 2 ? internal : static_cast<Reduced>(place);
}

// Of f itself. The others have either sign.
KOKKOS_FORCEINLINE_FUNCTION constexpr bool is_positive(Reduced kind) { return kind < tangential || kind == internal; }

// All that the kernels with a velocity axis know at compile time, besides their precision.
template <int Axes, int Distributions, bool IsAxisymmetric = false, bool IsPolyatomic = false>
struct Shape {
  static constexpr int axes = Axes;
  static constexpr int distributions = Distributions;
  static constexpr bool is_axisymmetric = IsAxisymmetric;
  static constexpr bool is_polyatomic = IsPolyatomic;
  static constexpr int resolved = Axes + (IsAxisymmetric ? 1 : 0);  // directions of the velocity, by the grid
  static constexpr int components = components_on(Axes);

  KOKKOS_FORCEINLINE_FUNCTION static constexpr Reduced kind(int place) {
    return reduced_at(place, Distributions, IsPolyatomic);
  }
  // Where the grid resolves all three directions, `transverse_energy` is `internal` too.
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int place(int kind) {
    return kind == internal && Distributions <= internal ? Distributions - 1 : kind;
  }
  KOKKOS_FORCEINLINE_FUNCTION static constexpr bool carries(Reduced of) {
    return place(of) < Distributions && kind(place(of)) == of;
  }
};

// Calls body(Shape).
template <int Axes, class Body>
void with_distributions(int distributions, bool is_axisymmetric, bool is_polyatomic, const Body& body) {
  if constexpr (Axes == 3) {
    is_polyatomic ? body(Shape<3, 2, false, true>{}) : body(Shape<3, 1>{});
  } else {
    if constexpr (Axes == 2) {
      if (is_axisymmetric) return is_polyatomic ? body(Shape<2, 2, true, true>{}) : body(Shape<2, 1, true>{});
    } else {
      if (distributions == 7) return body(Shape<1, 7, false, true>{});
      if (distributions == 5) return body(Shape<1, 5>{});
      if (distributions == 3 && !is_polyatomic) return body(Shape<1, 3>{});
    }
    if (is_polyatomic) return body(Shape<Axes, 3, false, true>{});
    distributions == 1 ? body(Shape<Axes, 1>{}) : body(Shape<Axes, 2>{});
  }
}

}  // namespace rarefy::kernels
