// Cells, each with a dense matrix over its inner points and then its outer ones. A vector has the inner points of all
// cells, and after those the outer ones.
#pragma once

#include "kernels/algebra/blocks.hpp"
#include "kernels/backend/scratch.hpp"

namespace rarefy::kernels {

struct Cell {
  size_t matrix;  // its first block
  int first_inner, inner;
  int first_outer, outer;  // counted from the first outer point

  KOKKOS_FORCEINLINE_FUNCTION int size() const { return inner + outer; }
};

struct Cells {
  const Cell* cells;
  const int* cell_of;  // (point)
  Block* blocks;
  int count, inner, outer;

  KOKKOS_FORCEINLINE_FUNCTION int size() const { return inner + outer; }
  KOKKOS_FORCEINLINE_FUNCTION const Cell& around(int point) const { return cells[cell_of[point]]; }
  KOKKOS_FORCEINLINE_FUNCTION Block* row(int point) const {
    const Cell& cell = around(point);
    const int i = point < inner ? point - cell.first_inner : cell.inner + point - inner - cell.first_outer;
    return blocks + cell.matrix + static_cast<size_t>(i) * cell.size();
  }

  // A point's row, times a vector of inner points, or one of outer points.
  KOKKOS_FORCEINLINE_FUNCTION Segment times_inner(int point, const Segment* x) const {
    const Cell& cell = around(point);
    return row_times(row(point), x + cell.first_inner, cell.inner);
  }
  KOKKOS_FORCEINLINE_FUNCTION Segment times_outer(int point, const Segment* x) const {
    const Cell& cell = around(point);
    return row_times(row(point) + cell.inner, x + cell.first_outer, cell.outer);
  }
};

// Static condensation: eliminates each cell's inner points.
struct Condense {
  static constexpr const char* label = "rarefy::condense";
  Cells of;

  template <class Lanes>
  KOKKOS_FUNCTION Block* memory(Scratch& scratch) const {
    return scratch.take<Block>(1);
  }
  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, Block* pivot, int number) const {
    const Cell& cell = of.cells[number];
    eliminate(lanes, of.blocks + cell.matrix, cell.size(), cell.inner, *pivot);
  }
};

}  // namespace rarefy::kernels
