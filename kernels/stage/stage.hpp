// One Runge-Kutta stage, as sums over the few arrays that it touches.
#pragma once

#include "kernels/dg/domain.hpp"
#include "kernels/gas/maxwellian.hpp"
#include "kernels/stage/stage_sums.hpp"
#include "kernels/stage/status.hpp"

namespace rarefy::kernels {

struct Stage {
  StageSums sums;
  double dt;
  Distribution previous, result;
  Distribution input[max_carried], output[max_carried];  // these may be one another, or the result
  Field state;                                           // the new U
  Span<const Maxwellian**> previous_maxwellians, maxwellians;
  Fluxes micro_flux;  // the new <v m g>
  Status* status;
};

// The sums of a stage at one node. An absent input is `previous` with weight zero.
template <class Lanes>
class NodeSums {
 public:
  using Pack = typename Lanes::Pack;

  // The explicit term is multiplied by `per_term` to give the increment, and the known part by `keep`.
  KOKKOS_FORCEINLINE_FUNCTION NodeSums(const Stage& stage, int element, int k, double per_term, double keep)
      : outputs_(stage.sums.outputs),
        known_(scaled(stage.sums.known, per_term, keep)),
        carry_{scaled(stage.sums.carry[0], per_term, 1), scaled(stage.sums.carry[1], per_term, 1)},
        previous_(&stage.previous(element, k, 0)),
        input_{&stage.input[0](element, k, 0), &stage.input[1](element, k, 0)},
        output_{&stage.output[0](element, k, 0), &stage.output[1](element, k, 0)} {}

  // Stores what later stages need of entry i, and returns the known part of this one.
  KOKKOS_FORCEINLINE_FUNCTION Pack operator()(int i, const Pack& term) const {
    const Pack previous = Lanes::load(previous_ + i);
    const Pack first = Lanes::load(input_[0] + i);
    const Pack second = Lanes::load(input_[1] + i);
    const auto sum = [&](const Combination& c) {
      return c.previous * previous + c.carried[0] * first + c.carried[1] * second + c.increment * term;
    };
    if (outputs_ > 0) Lanes::store(output_[0] + i, sum(carry_[0]));
    if (outputs_ > 1) Lanes::store(output_[1] + i, sum(carry_[1]));
    return sum(known_);
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION static Combination scaled(const Combination& c, double per_term, double factor) {
    return {factor * c.previous, factor * per_term * c.increment, {factor * c.carried[0], factor * c.carried[1]}};
  }

  int outputs_;
  Combination known_, carry_[max_carried];
  const double* previous_;
  const double* input_[max_carried];
  double* output_[max_carried];
};

// Asks for a node's row of a later element. One loop touches nearly all of a stage's memory, and would wait for it:
// these requests, spread between the other loops, keep the memory busy while the processor is.
// The processor streams long rows by itself, and requests for them only get in its way.
template <class Lanes>
KOKKOS_FORCEINLINE_FUNCTION void fetch_ahead(const Distribution& array, int element, int k) {
  constexpr int doubles_in_line = 8;
  constexpr int long_row = 512;
  if (element >= array.extent_int(0) || array.extent_int(2) >= long_row) return;
  const double* row = &array(element, k, 0);
  for (int i = 0; i < array.extent_int(2); i += doubles_in_line) Lanes::prefetch(row + i);
}

}  // namespace rarefy::kernels
