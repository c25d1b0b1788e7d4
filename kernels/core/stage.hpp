// One Runge-Kutta stage, as sums over the few arrays that it touches.
#pragma once

#include "kernels/core/domain.hpp"
#include "kernels/core/stage_sums.hpp"
#include "kernels/core/status.hpp"
#include "kernels/gas/maxwellian.hpp"

namespace rarefy::kernels {

struct Stage {
  StageSums sums;
  double dt;
  Distribution previous, result;
  Distribution input[max_carried], output[max_carried];  // these may be one another, or the result
  Field state;                                           // the new U
  Span<const Maxwellian**> previous_maxwellians, maxwellians;
  Field micro_flux;  // the new <v m g>
  Status* status;
};

// The sums of a stage at one node.
template <class Lanes>
class NodeSums {
 public:
  using Pack = typename Lanes::Pack;

  // The explicit term is multiplied by `per_term` to give the increment, and the known part by `keep`.
  KOKKOS_FORCEINLINE_FUNCTION NodeSums(const Stage& stage, int element, int k, double per_term, double keep)
      : inputs_(stage.sums.inputs),
        outputs_(stage.sums.outputs),
        known_(scaled(stage.sums.known, per_term, keep)),
        carry_{scaled(stage.sums.carry[0], per_term, 1), scaled(stage.sums.carry[1], per_term, 1)},
        ahead_(element + 2 < stage.result.extent_int(0) ? stage.result.stride_0() : 0),
 previous_(&stage.previous(element, k, 0)),
 result_(&stage.result(element, k, 0)),
        input_{&stage.input[0](element, k, 0), &stage.input[1](element, k, 0)},
        output_{&stage.output[0](element, k, 0), &stage.output[1](element, k, 0)} {}

  // Stores what later stages need of entry i, and returns the known part of this one.
  KOKKOS_FORCEINLINE_FUNCTION Pack operator()(int i, const Pack& term) const {
    prefetch(i);
    const Pack previous = Lanes::load(previous_ + i);
    const Pack first = inputs_ > 0 ? Lanes::load(input_[0] + i) : Pack(0.0);
    const Pack second = inputs_ > 1 ? Lanes::load(input_[1] + i) : Pack(0.0);
    const auto sum = [&](const Combination& c) {
      return c.previous * previous + c.carried[0] * first + c.carried[1] * second + c.increment * term;
    };
    if (outputs_ > 0) Lanes::store(output_[0] + i, sum(carry_[0]));
    if (outputs_ > 1) Lanes::store(output_[1] + i, sum(carry_[1]));
    return sum(known_);
  }

 private:
  // Only this loop touches most of a stage's memory. Asking early lets the others run while it arrives.
  KOKKOS_FORCEINLINE_FUNCTION void prefetch(int i) const {
    Lanes::prefetch(previous_ + i + 2 * ahead_);
    Lanes::prefetch(result_ + i + ahead_);
    if (inputs_ > 0) Lanes::prefetch(input_[0] + i + ahead_);
    if (inputs_ > 1) Lanes::prefetch(input_[1] + i + ahead_);
    if (outputs_ > 0) Lanes::prefetch(output_[0] + i + ahead_);
    if (outputs_ > 1) Lanes::prefetch(output_[1] + i + ahead_);
  }

  KOKKOS_FORCEINLINE_FUNCTION static Combination scaled(const Combination& c, double per_term, double factor) {
    return {factor * c.previous, factor * per_term * c.increment, {factor * c.carried[0], factor * c.carried[1]}};
  }

  int inputs_, outputs_;
  Combination known_, carry_[max_carried];
  size_t ahead_;
  const double* previous_;
  const double* result_;
  const double* input_[max_carried];
  double* output_[max_carried];
};

}  // namespace rarefy::kernels
