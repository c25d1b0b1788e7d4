// A sweep keeps no f. Each task takes the traces that enter its element from a pool, and leaves there those that others
// will need.
#pragma once

#include <cstdint>

#include "kernels/dg/domain.hpp"

namespace rarefy::kernels {

using Place = std::int64_t;  // an entry of the pool
inline constexpr Place nowhere = -1;

// An element, and a run of velocities for which its upwind neighbours, and any rays before, are done.
struct SweepTask {
  int element, begin, end;
  bool follows;                                  // whether the thread of the task before takes it too
  int bin;                                       // where it adds its sums. No two threads share one
  bool leaves[2 * max_axes];                     // (side): whether any of its velocities do
  Place enter[2 * max_axes], out[2 * max_axes];  // (side): of the traces that it reads, and that it writes
};

// (line or node, reduced distribution, velocity), counting from the first of a run of velocities.
template <class Real>
struct RowsOf {
  Real* first;
  int stride;  // from one reduced distribution to the next
  int distributions;

  KOKKOS_FORCEINLINE_FUNCTION int row_size() const { return distributions * stride; }
  KOKKOS_FORCEINLINE_FUNCTION Real* row(int i, int r = 0) const { return first + (i * distributions + r) * stride; }
};

// It starts with whole rows. The blocks after those hold only the velocities of one task.
struct TracePool {
  Distribution entries;
  Place end_of_rows;

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION RowsOf<Real> at(const Domain& domain, Place place, int velocities) const {
    return {place == nowhere ? nullptr : entries.row<Real>(0) + place,
            place < end_of_rows ? domain.velocities.size : velocities, domain.gas.distributions};
  }
};

// Of the nodes on a line, in what the pool holds for a face. That is the trace; but beyond an outflow the mean goes on.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION const Real* weights_in_pool(const Domain& domain, const Line& line, Side side) {
  const BasisOf<Real>& basis = *domain.operators.as<Real>().basis;
  return domain.face(line, side) == Face::outflow ? basis.weight : basis.trace[side];
}

}  // namespace rarefy::kernels
