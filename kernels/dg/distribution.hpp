// An array (element, node, velocity) of doubles or of floats.
#pragma once

#include "kernels/backend/numbers.hpp"

namespace rarefy::kernels {

// One node's row of either, read and written as doubles.
struct AnyRow {
  void* entries;
  bool is_single;
  double unit, inverse_unit;
  const double* background;

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION typename Lanes::Pack load(int i) const {
    if (!is_single) return Lanes::load(static_cast<double*>(entries) + i);
    const auto value = unit * Lanes::load(static_cast<float*>(entries) + i);
    return background == nullptr ? value : value + Lanes::load(background + i);
  }
  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void store(int i, typename Lanes::Pack value) const {
    if (!is_single) return Lanes::store(static_cast<double*>(entries) + i, value);
    if (background != nullptr) value -= Lanes::load(background + i);
    Lanes::store(static_cast<float*>(entries) + i, value * inverse_unit);
  }
};

// The kernels that take most of the time are compiled for each precision, and work on what is stored. The others work
// in double precision, through AnyRow.
struct Distribution {
  void* data = nullptr;
  int elements = 0, nodes = 0, row_size = 0;
  bool is_single = false;
  // Floats count in a power of 2 that keeps them in range, in any system of units. In a sweep they count from a row.
  double unit = 1, inverse_unit = 1;
  const double* background = nullptr;

  KOKKOS_FORCEINLINE_FUNCTION bool exists() const { return data != nullptr; }

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION Span<Real***> view() const {
    return Span<Real***>(static_cast<Real*>(data), elements, nodes, row_size);
  }
  // Not through that View: Kokkos 3.4 makes a call to check each new one.
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION Real* row(int element, int node = 0) const {
    return static_cast<Real*>(data) + (static_cast<size_t>(element) * nodes + node) * row_size;
  }
  KOKKOS_FORCEINLINE_FUNCTION AnyRow operator()(int element, int node = 0) const {
    void* entries = is_single ? static_cast<void*>(row<float>(element, node)) : row<double>(element, node);
    return {entries, is_single, unit, inverse_unit, background};
  }
};

}  // namespace rarefy::kernels
