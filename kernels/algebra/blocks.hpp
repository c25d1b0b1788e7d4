// Dense matrices of small blocks. A block couples the unknowns of two points: four in a plane, and five in three
// dimensions. On a CPU, four entries of a column are one SIMD register. A matrix lies row by row.
#pragma once

#include "kernels/gas/gas.hpp"

namespace rarefy::kernels {

// A point's part of a vector.
template <int Size>
struct Segment {
  double of[Size];

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION bool is_zero() const {
    bool all = true;
    for (int i = 0; i < Size; ++i) all = all && of[i] == 0;
    return all;
  }
};

// A segment in registers. In memory, a copy of five numbers would stall the next load of four.
template <int Size>
struct Sum {
#if !RAREFY_GPU && defined(__AVX__)
  static_assert(Size == 4 || Size == 5);
  Quartet head{};
  double last = 0;

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void add(double s, const Real* a) {
    if constexpr (std::is_same_v<Real, float>) {
      head += s * _mm256_cvtps_pd(_mm_loadu_ps(a));
    } else {
      head += s * _mm256_loadu_pd(a);
    }
    if constexpr (Size == 5) last += s * a[4];
  }
  KOKKOS_FORCEINLINE_FUNCTION void load(const Segment<Size>& from) {
    head = _mm256_loadu_pd(from.of);
    if constexpr (Size == 5) last = from.of[4];
  }
  KOKKOS_FORCEINLINE_FUNCTION void store(Segment<Size>& to) const {
    _mm256_storeu_pd(to.of, head);
    if constexpr (Size == 5) to.of[4] = last;
  }
#else
  Segment<Size> own{};

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void add(double s, const Real* a) {
    for (int i = 0; i < Size; ++i) own.of[i] += s * a[i];
  }
  KOKKOS_FORCEINLINE_FUNCTION void load(const Segment<Size>& from) { own = from; }
  KOKKOS_FORCEINLINE_FUNCTION void store(Segment<Size>& to) const { to = own; }
#endif

  // Of a block in either precision, and a segment.
  template <class AnyBlock>
  KOKKOS_FORCEINLINE_FUNCTION void add_product(const AnyBlock& block, const Segment<Size>& x) {
    unrolled<Size>([&](int i) { add(x.of[i], block.column(i)); });
  }

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Segment<Size> value() const {
    Segment<Size> result;
    store(result);
    return result;
  }
};

// start + s a.
template <int Size>
KOKKOS_FORCEINLINE_FUNCTION Segment<Size> added(const Segment<Size>& start, double s, const Segment<Size>& a) {
  Sum<Size> sum;
  sum.load(start);
  sum.add(s, a.of);
  return sum.value();
}
template <int Size>
KOKKOS_FORCEINLINE_FUNCTION Segment<Size> operator+(const Segment<Size>& a, const Segment<Size>& b) {
  return added(a, 1, b);
}
template <int Size>
KOKKOS_FORCEINLINE_FUNCTION Segment<Size> operator-(const Segment<Size>& a, const Segment<Size>& b) {
  return added(a, -1, b);
}
template <int Size>
KOKKOS_FORCEINLINE_FUNCTION Segment<Size> operator*(double s, const Segment<Size>& a) {
  return added(Segment<Size>{}, s, a);
}

template <int Size>
struct Block {
  Segment<Size> columns[Size];

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION const double* column(int i) const { return columns[i].of; }

  // sum += this times x.
  KOKKOS_FORCEINLINE_FUNCTION void add_product(Segment<Size>& sum, const Segment<Size>& x) const {
    Sum<Size> own;
    own.load(sum);
    own.add_product(*this, x);
    own.store(sum);
  }

  KOKKOS_FORCEINLINE_FUNCTION void add_product(Block& sum, const Block& other) const {
    unrolled<Size>([&](int i) { add_product(sum.columns[i], other.columns[i]); });
  }

  KOKKOS_FORCEINLINE_FUNCTION void add(double s, const Block& other) {
    unrolled<Size>([&](int i) { columns[i] = added(columns[i], s, other.columns[i]); });
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION bool is_zero() const {
    bool all = true;
    for (const Segment<Size>& column : columns) all = all && column.is_zero();
    return all;
  }
  KOKKOS_FORCEINLINE_FUNCTION static Block identity() {
    Block one{};
    for (int i = 0; i < Size; ++i) one.columns[i].of[i] = 1;
    return one;
  }
};

// A block that is stored in floats.
template <int Size>
struct SingleBlock {
  float columns[Size][Size];

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION const float* column(int i) const { return columns[i]; }

  KOKKOS_FORCEINLINE_FUNCTION SingleBlock& operator=(const Block<Size>& block) {
    for (int i = 0; i < Size; ++i) {
      for (int j = 0; j < Size; ++j) columns[i][j] = static_cast<float>(block.columns[i].of[j]);
    }
    return *this;
  }
  KOKKOS_FORCEINLINE_FUNCTION operator Block<Size>() const {
    Block<Size> block;
    unrolled<Size>([&](int i) {
      Sum<Size> wide;
      wide.add(1, columns[i]);
      wide.store(block.columns[i]);
    });
    return block;
  }
};

// By Gauss and Jordan's steps on the columns, with pivots. That of a singular block is not finite.
template <int Size>
KOKKOS_INLINE_FUNCTION Block<Size> inverse(Block<Size> a) {
  Block<Size> result = Block<Size>::identity();
  const auto swap = [](Segment<Size>& one, Segment<Size>& other) {
    const Segment<Size> kept = one;
    one = other;
    other = kept;
  };
  for (int p = 0; p < Size; ++p) {
    for (int j = p + 1; j < Size; ++j) {
      if (!(std::fabs(a.columns[j].of[p]) > std::fabs(a.columns[p].of[p]))) continue;
      swap(a.columns[p], a.columns[j]);
      swap(result.columns[p], result.columns[j]);
    }
    const double scale = 1 / a.columns[p].of[p];
    a.columns[p] = scale * a.columns[p];
    result.columns[p] = scale * result.columns[p];
    for (int j = 0; j < Size; ++j) {
      const double factor = j == p ? 0 : -a.columns[j].of[p];
      a.columns[j] = added(a.columns[j], factor, a.columns[p]);
      result.columns[j] = added(result.columns[j], factor, result.columns[p]);
    }
  }
  return result;
}

// A row of blocks times a vector. The one that lies so many blocks `ahead` comes soon after.
template <class Stored, int Size>
KOKKOS_FORCEINLINE_FUNCTION Segment<Size> row_times(const Stored* row, const Segment<Size>* x, int count, int ahead) {
  Sum<Size> sums[2];  // so that neither waits for the other
  for (int j = 0; j < count; ++j) {
    for (size_t byte = 0; byte < sizeof(Stored); byte += 64)
      prefetch(reinterpret_cast<const char*>(row + j) + byte, ahead * sizeof(Stored));
    unrolled<Size>([&](int i) { sums[i % 2].add(x[j].of[i], row[j].column(i)); });
  }
  return sums[0].value() + sums[1].value();
}

// Turns the square matrix [A B; C D], with `inner` rows in A, into [A^-1, A^-1 B; -C A^-1, D - C A^-1 B]. Pivots are
// chosen within a block. `pivot` is the team's.
template <class Lanes, int Size>
KOKKOS_FORCEINLINE_FUNCTION void eliminate(const Lanes& lanes, Block<Size>* matrix, int size, int inner,
                                           Block<Size>& pivot) {
  for (int p = 0; p < inner; ++p) {
    Block<Size>* lead = matrix + p * size;
    lanes.each_item(1, [&](int /*item*/) {
      pivot = inverse(lead[p]);
      lead[p] = Block<Size>::identity();
    });
    lanes.each_item(size, [&](int j) {
      Block<Size> product{};
      pivot.add_product(product, lead[j]);
      lead[j] = product;
    });
    lanes.each_node(size, [&](int i) {
      Block<Size>* row = matrix + i * size;
      if (i == p || row[p].is_zero()) return;
      Block<Size> factor{};
      factor.add(-1, row[p]);
      lanes.wait();
      lanes.once([&] { row[p] = {}; });
      lanes.each_entry(size, [&](int j) { factor.add_product(row[j], lead[j]); });
    });
  }
}

}  // namespace rarefy::kernels
