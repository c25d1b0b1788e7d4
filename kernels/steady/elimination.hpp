// Gauss's elimination for the nodes of an element. Upwind transport only takes energy out, so any fixed order of the
// pivots will do.
#pragma once

#include "kernels/dg/mesh.hpp"

namespace rarefy::kernels {

// Calls body(i) from `begin` to `end`. With a known Order, these are constants, and the matrix can lie in registers.
template <int Order, class Body>
KOKKOS_FORCEINLINE_FUNCTION void each_index(int begin, int end, const Body& body) {
  if constexpr (Order > 0) {
    RAREFY_UNROLL_EVERYWHERE
    for (int i = begin; i < end; ++i) body(i);
  } else {
    for (int i = begin; i < end; ++i) body(i);
  }
}

// Along an axis. With more, a lane's matrix would be too large for its stack.
template <int Axes>
inline constexpr int most_swept_order = Axes < 3 ? max_nodes : 3;

// Order is the number of nodes on a line, or 0 for any.
template <int Axes, int Order, class Pack>
struct ElementMatrix {
  static constexpr int most_order = Order > 0 ? Order : most_swept_order<Axes>;
  static constexpr int most = raised(most_order, Axes);

  Pack a[most][most];

  KOKKOS_FORCEINLINE_FUNCTION void factor(int nodes) {
    each_index<Order>(0, nodes, [&](int row) {
      const int k = pivot(row);
      each_column(0, row, [&](int step) {
        if (!meet(step, row)) return;
        const int p = pivot(step);
        a[k][p] *= a[p][p];
        each_column(step + 1, nodes, [&](int column) {
          if (meet(step, column)) a[k][pivot(column)] -= a[k][p] * a[p][pivot(column)];
        });
      });
      a[k][k] = 1.0F / a[k][k];
    });
  }

  // Then, from a right side to the solution.
  KOKKOS_FORCEINLINE_FUNCTION void solve(int nodes, Pack* x) const {
    each_index<Order>(1, nodes, [&](int row) {
      each_column(0, row, [&](int step) {
        if (meet(step, row)) x[pivot(row)] -= a[pivot(row)][pivot(step)] * x[pivot(step)];
      });
    });
    each_index<Order>(0, nodes, [&](int done) {
      const int row = nodes - 1 - done;
      const int k = pivot(row);
      each_column(most - nodes, most - 1 - row, [&](int i) {
        const int column = most - 1 - i;
        if (meet(row, column)) x[k] -= a[k][pivot(column)] * x[pivot(column)];
      });
      x[k] *= a[k][k];
    });
  }

 private:
  // In three dimensions, the loop over the rows would be too long to unroll. The columns are constants all the same.
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION static void each_column(int begin, int end, const Body& body) {
    if constexpr (Axes == 3 && Order == 0) {
      each_index<most_order>(0, most, [&](int i) {
        if (i >= begin && i < end) body(i);
      });
    } else {
      each_index<Order>(begin, end, body);
    }
  }

  // Nodes meet only along lines. Those of a diagonal, one on each line along x, share none. So taking them first halves
  // the work.
  static constexpr bool skips_zeros = Axes == 3 || (Axes == 2 && Order > 0);
  static constexpr int lines = most / most_order;

  KOKKOS_FORCEINLINE_FUNCTION static constexpr int on_diagonal(int line) {
    return (line % most_order + most_order - line / most_order) % most_order;
  }
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int pivot(int step) {
    if (!skips_zeros) return step;
    if (step < lines) return step * most_order + on_diagonal(step);
    const int line = (step - lines) / (most_order - 1);
    const int m = (step - lines) % (most_order - 1);
    return line * most_order + (m < on_diagonal(line) ? m : m + 1);
  }
  KOKKOS_FORCEINLINE_FUNCTION static constexpr bool meet(int step, int later) {
    if (!skips_zeros || step >= lines) return true;
    int differing = 0;
    for (int axis = 0; axis < Axes; ++axis)
      differing += digit(pivot(step), most_order, axis) != digit(pivot(later), most_order, axis) ? 1 : 0;
    return differing == 1;
  }
};

}  // namespace rarefy::kernels
