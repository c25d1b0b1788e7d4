// The value of g at a face.
#pragma once

#include "kernels/dg/domain.hpp"

namespace rarefy::kernels {

// A few numbers that a loop needs in every pass. A CPU copies them if they can stay in its registers. A GPU has too
// few of those, and reads them from its cache.
template <class Lanes, int Count>
class Held {
 public:
  using Real = typename Lanes::Real;
  static constexpr bool is_copied = Lanes::width > 1 && Count <= 12;

  KOKKOS_FORCEINLINE_FUNCTION explicit Held(const Real* values) : source_(values) {
    for (int i = 0; is_copied && i < Count; ++i) copies_[i] = values[i];
  }
  KOKKOS_FORCEINLINE_FUNCTION typename Lanes::Pack operator[](int i) const {
    return typename Lanes::Pack(is_copied ? copies_[i] : source_[i]);
  }

 private:
  const Real* source_;
  Real copies_[is_copied ? Count : 1];
};

// A weighted sum of rows. They count from the face inwards, so that both sides of it get the same bits.
template <class Real>
struct Trace {
  const Real* nearest;
  int stride;
  const Real* weights;

  template <class Lanes, class Weights>
  KOKKOS_FORCEINLINE_FUNCTION typename Lanes::Pack at(int order, int i, const Weights& held) const {
    using Pack = typename Lanes::Pack;
    Pack sum = Pack(held[0]) * Lanes::load(nearest + i);
    for (int m = 1; m < order; ++m) sum = Lanes::fma(Pack(held[m]), Lanes::load(nearest + m * stride + i), sum);
    return sum;
  }
  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION typename Lanes::Pack at(int order, int i) const {
    return at<Lanes>(order, i, weights);
  }
};

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Trace<Real> trace_within(const Domain& domain, const Distribution& g, const Line& line,
                                                     Side side) {
  return {g.row<Real>(line.element, line.node(side == left ? 0 : domain.order - 1)),
          (side == left ? line.stride : -line.stride) * g.row_size, domain.operators.as<Real>().basis->trace[left]};
}

// A neighbour's, or what the Ends hold.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Trace<Real> trace_beyond(const Domain& domain, const Distribution& g, const Line& line,
                                                     Side side) {
  if (domain.face(line, side) == Face::interior)
    return trace_within<Real>(domain, g, domain.neighbour(line, side), opposite(side));
  return {domain.ends.inflow.row<Real>(domain.point(line, side)), 0, domain.operators.as<Real>().basis->first_alone};
}

}  // namespace rarefy::kernels
