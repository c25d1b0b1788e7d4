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

template <int Size>
struct Cells {
  using Block = kernels::Block<Size>;
  using Segment = kernels::Segment<Size>;
  const Cell* cells;
  const int* cell_of;          // (point)
  Block* blocks;               // where they are filled and condensed, from `first_block` on ...
  SingleBlock<Size>* singles;  // ... and where they are then kept, if not there
  int count, inner, outer;
  size_t first_block = 0;

  KOKKOS_FORCEINLINE_FUNCTION int size() const { return inner + outer; }
  KOKKOS_FORCEINLINE_FUNCTION const Cell& around(int point) const { return cells[cell_of[point]]; }
  KOKKOS_FORCEINLINE_FUNCTION size_t start_of_row(int point) const {
    const Cell& cell = around(point);
    const int i = point < inner ? point - cell.first_inner : cell.inner + point - inner - cell.first_outer;
    return cell.matrix + static_cast<size_t>(i) * cell.size();
  }

  // To fill them.
  KOKKOS_FORCEINLINE_FUNCTION Block* matrix(int cell) const { return blocks + (cells[cell].matrix - first_block); }
  KOKKOS_FORCEINLINE_FUNCTION Block* row(int point) const { return blocks + (start_of_row(point) - first_block); }

  // To read them.
  static constexpr int rows_ahead = 4;
  KOKKOS_FORCEINLINE_FUNCTION Block kept(size_t block) const {
    return singles != nullptr ? singles[block] : blocks[block];
  }
  KOKKOS_FORCEINLINE_FUNCTION Segment times(size_t first, const Segment* x, int columns, int ahead) const {
    return singles != nullptr ? row_times(singles + first, x, columns, ahead)
                              : row_times(blocks + first, x, columns, ahead);
  }
  // A point's row, times a vector of inner points, or one of outer points.
  KOKKOS_FORCEINLINE_FUNCTION Segment times_inner(int point, const Segment* x) const {
    const Cell& cell = around(point);
    return times(start_of_row(point), x + cell.first_inner, cell.inner, rows_ahead * cell.size());
  }
  KOKKOS_FORCEINLINE_FUNCTION Segment times_outer(int point, const Segment* x) const {
    const Cell& cell = around(point);
    return times(start_of_row(point) + cell.inner, x + cell.first_outer, cell.outer, rows_ahead * cell.size());
  }
};

// Static condensation: eliminates each cell's inner points.
template <int Size>
struct Condense {
  static constexpr const char* label = "rarefy::condense";
  Cells<Size> of;

  template <class Lanes>
  KOKKOS_FUNCTION Block<Size>* memory(Scratch& scratch) const {
    return scratch.take<Block<Size>>(1);
  }
  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, Block<Size>* pivot, int number) const {
    const Cell& cell = of.cells[number];
    eliminate(lanes, of.matrix(number), cell.size(), cell.inner, *pivot);
    if (of.singles == nullptr) return;
    lanes.each_item(cell.size() * cell.size(),
                    [&, own = of.matrix(number)](int i) { of.singles[cell.matrix + i] = own[i]; });
  }
};

}  // namespace rarefy::kernels
