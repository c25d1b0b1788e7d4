// Dense matrices of small blocks. A block couples the unknowns of two points, and on a CPU each of its columns is one
// SIMD register. A matrix lies row by row.
#pragma once

#include "kernels/gas/gas.hpp"

namespace rarefy::kernels {

// A point's part of a vector.
struct Segment {
#if !RAREFY_GPU && defined(__AVX__)
  using Unaligned __attribute__((aligned(alignof(double)))) = Quartet;
  Unaligned of;
#else
  double of[fluid_unknowns];
#endif

  KOKKOS_FORCEINLINE_FUNCTION bool is_zero() const {
    bool all = true;
    for (int i = 0; i < fluid_unknowns; ++i) all = all && of[i] == 0;
    return all;
  }
};

// sum + s a.
KOKKOS_FORCEINLINE_FUNCTION Segment added(Segment sum, double s, const Segment& a) {
#if !RAREFY_GPU && defined(__AVX__)
  return {sum.of + s * a.of};
#else
  for (int i = 0; i < fluid_unknowns; ++i) sum.of[i] += s * a.of[i];
  return sum;
#endif
}
KOKKOS_FORCEINLINE_FUNCTION Segment operator+(const Segment& a, const Segment& b) { return added(a, 1, b); }
KOKKOS_FORCEINLINE_FUNCTION Segment operator-(const Segment& a, const Segment& b) { return added(a, -1, b); }
KOKKOS_FORCEINLINE_FUNCTION Segment operator*(double s, const Segment& a) { return added(Segment{}, s, a); }

struct Block {
  Segment columns[fluid_unknowns];

  // sum + this times x.
  KOKKOS_FORCEINLINE_FUNCTION Segment onto(Segment sum, const Segment& x) const {
    unrolled<fluid_unknowns>([&](int i) { sum = added(sum, x.of[i], columns[i]); });
    return sum;
  }
  KOKKOS_FORCEINLINE_FUNCTION void add_product(Block& sum, const Block& other) const {
    unrolled<fluid_unknowns>([&](int i) { sum.columns[i] = onto(sum.columns[i], other.columns[i]); });
  }
  KOKKOS_FORCEINLINE_FUNCTION void add(double s, const Block& other) {
    unrolled<fluid_unknowns>([&](int i) { columns[i] = added(columns[i], s, other.columns[i]); });
  }
  KOKKOS_FORCEINLINE_FUNCTION bool is_zero() const {
    bool all = true;
    for (const Segment& column : columns) all = all && column.is_zero();
    return all;
  }
  KOKKOS_FORCEINLINE_FUNCTION static Block identity() {
    Block one{};
    for (int i = 0; i < fluid_unknowns; ++i) one.columns[i].of[i] = 1;
    return one;
  }
};

// A block that is stored in floats.
struct SingleBlock {
  float columns[fluid_unknowns][fluid_unknowns];

  KOKKOS_FORCEINLINE_FUNCTION SingleBlock& operator=(const Block& block) {
    for (int i = 0; i < fluid_unknowns; ++i) {
      for (int j = 0; j < fluid_unknowns; ++j) columns[i][j] = static_cast<float>(block.columns[i].of[j]);
    }
    return *this;
  }
  KOKKOS_FORCEINLINE_FUNCTION operator Block() const {
    Block block;
    unrolled<fluid_unknowns>(
        [&](int i) { unrolled<fluid_unknowns>([&](int j) { block.columns[i].of[j] = columns[i][j]; }); });
    return block;
  }
};

// By Gauss and Jordan's steps on the columns, with pivots. That of a singular block is not finite.
KOKKOS_INLINE_FUNCTION Block inverse(Block a) {
  Block result = Block::identity();
  const auto swap = [](Segment& one, Segment& other) {
    const Segment kept = one;
    one = other;
    other = kept;
  };
  for (int p = 0; p < fluid_unknowns; ++p) {
    for (int j = p + 1; j < fluid_unknowns; ++j) {
      if (!(std::fabs(a.columns[j].of[p]) > std::fabs(a.columns[p].of[p]))) continue;
      swap(a.columns[p], a.columns[j]);
      swap(result.columns[p], result.columns[j]);
    }
    const double scale = 1 / a.columns[p].of[p];
    a.columns[p] = scale * a.columns[p];
    result.columns[p] = scale * result.columns[p];
    for (int j = 0; j < fluid_unknowns; ++j) {
      const double factor = j == p ? 0 : -a.columns[j].of[p];
      a.columns[j] = added(a.columns[j], factor, a.columns[p]);
      result.columns[j] = added(result.columns[j], factor, result.columns[p]);
    }
  }
  return result;
}

// A row of blocks times a vector. The one that lies so many blocks `ahead` comes soon after.
template <class Stored>
KOKKOS_FORCEINLINE_FUNCTION Segment row_times(const Stored* row, const Segment* x, int count, int ahead) {
  Segment sum{};
  for (int j = 0; j < count; ++j) {
    prefetch(row + j, ahead);
    if (sizeof(Stored) > 64) prefetch(reinterpret_cast<const char*>(row + j) + 64, ahead * sizeof(Stored));
    sum = sum + Block(row[j]).onto(Segment{}, x[j]);
  }
  return sum;
}

// Turns the square matrix [A B; C D], with `inner` rows in A, into [A^-1, A^-1 B; -C A^-1, D - C A^-1 B]. Pivots are
// chosen within a block. `pivot` is the team's.
template <class Lanes>
KOKKOS_FORCEINLINE_FUNCTION void eliminate(const Lanes& lanes, Block* matrix, int size, int inner, Block& pivot) {
  for (int p = 0; p < inner; ++p) {
    Block* lead = matrix + p * size;
    lanes.each_item(1, [&](int /*item*/) {
      pivot = inverse(lead[p]);
      lead[p] = Block::identity();
    });
    lanes.each_item(size, [&](int j) {
      Block product{};
      pivot.add_product(product, lead[j]);
      lead[j] = product;
    });
    lanes.each_node(size, [&](int i) {
      Block* row = matrix + i * size;
      if (i == p || row[p].is_zero()) return;
      Block factor{};
      factor.add(-1, row[p]);
      lanes.wait();
      lanes.once([&] { row[p] = {}; });
      lanes.each_entry(size, [&](int j) { factor.add_product(row[j], lead[j]); });
    });
  }
}

}  // namespace rarefy::kernels
