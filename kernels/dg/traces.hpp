// The value of g at a face.
#pragma once

#include "kernels/dg/domain.hpp"

namespace rarefy::kernels {

// A weighted sum of rows. They count from the face inwards, so that both sides of it get the same bits.
template <class Real>
struct Trace {
  const Real* nearest;
  int stride;
  const Real* weights;

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION typename Lanes::Pack at(int order, int i) const {
    using Pack = typename Lanes::Pack;
    Pack sum = Pack(weights[0]) * Lanes::load(nearest + i);
    for (int m = 1; m < order; ++m) sum = Lanes::fma(Pack(weights[m]), Lanes::load(nearest + m * stride + i), sum);
    return sum;
  }
};

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Trace<Real> trace_within(const Domain& domain, const Distribution& g, const Line& line,
                                                     Side side) {
  return {g.row<Real>(line.element, line.node(side == left ? 0 : domain.order - 1)),
          (side == left ? line.stride : -line.stride) * g.row_size<Real>(),
          domain.operators.as<Real>().basis->trace[left]};
}

// From a row for each point of the Ends.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Trace<Real> trace_at_end(const Domain& domain, const Distribution& rows, const Line& line,
                                                     Side side) {
  return {rows.row<Real>(domain.point(line, side)), 0, domain.operators.as<Real>().basis->first_alone};
}

// A neighbour's, or what the Ends hold.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Trace<Real> trace_beyond(const Domain& domain, const Distribution& g, const Line& line,
                                                     Side side) {
  if (domain.face(line, side) == Face::interior)
    return trace_within<Real>(domain, g, domain.neighbour(line, side), opposite(side));
  return trace_at_end<Real>(domain, domain.ends.inflow, line, side);
}

}  // namespace rarefy::kernels
