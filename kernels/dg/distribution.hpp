// A View (element, node, velocity) of doubles or of floats, with the unit that it counts in.
#pragma once

#include "kernels/backend/numbers.hpp"

namespace rarefy::kernels {

// One node's row of either, read and written as doubles.
struct AnyRow {
  double* doubles;
  float* floats;  // or null
  double unit, inverse_unit;
  const double* background;

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION typename Lanes::Pack load(int i) const {
    if (floats == nullptr) return Lanes::load(doubles + i);
    const auto value = unit * Lanes::load(floats + i);
    return background == nullptr ? value : value + Lanes::load(background + i);
  }
  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void store(int i, typename Lanes::Pack value) const {
    if (floats == nullptr) return Lanes::store(doubles + i, value);
    if (background != nullptr) value -= Lanes::load(background + i);
    Lanes::store(floats + i, value * inverse_unit);
  }
};

// The kernels that take most of the time are compiled for each precision, and work on what is stored. The others work
// in double precision, through AnyRow.
class Distribution {
 public:
  template <class Real>
  using View = Span<Real***>;

  // Floats count in a power of 2 that keeps them in range, in any system of units. In a sweep they count from a row.
  double unit = 1, inverse_unit = 1;
  const double* background = nullptr;

  RAREFY_COPY_OUT_OF_LINE(Distribution);
  explicit Distribution(const View<double>& view) : views_{view, {}} {}
  explicit Distribution(const View<float>& view) : views_{{}, view}, is_single_(true) {}

  KOKKOS_FORCEINLINE_FUNCTION bool is_single() const { return is_single_; }
  KOKKOS_FORCEINLINE_FUNCTION bool exists() const {
    return views_.doubles.data() != nullptr || views_.floats.data() != nullptr;
  }
  // It is empty for the other precision.
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION const View<Real>& view() const {
    return views_.as<Real>();
  }
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION int row_size() const {
    return view<Real>().extent_int(2);
  }
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION Real* row(int element, int node = 0) const {
    const View<Real>& rows = view<Real>();
    return rows.data() + (static_cast<size_t>(element) * rows.extent_int(1) + node) * rows.extent_int(2);
  }
  KOKKOS_FORCEINLINE_FUNCTION AnyRow operator()(int element, int node = 0) const {
    return {row<double>(element, node), row<float>(element, node), unit, inverse_unit, background};
  }

  // Calls body(View) with the one that it has.
  template <class Body>
  auto with_view(const Body& body) const {
    return is_single_ ? body(views_.floats) : body(views_.doubles);
  }
  [[nodiscard]] size_t extent(int dimension) const {
    return with_view([&](const auto& rows) { return rows.extent(dimension); });
  }
  // Its precision and its unit alone.
  [[nodiscard]] Distribution without_rows() const {
    Distribution result = *this;
    result.views_ = {};
    return result;
  }
  // These values, counted as another's are.
  [[nodiscard]] Distribution in_unit_of(const Distribution& other) const {
    Distribution result = other;
    result.views_ = views_;
    result.is_single_ = is_single_;
    return result;
  }

 private:
  InBothPrecisions<View> views_;
  bool is_single_ = false;
};

}  // namespace rarefy::kernels
