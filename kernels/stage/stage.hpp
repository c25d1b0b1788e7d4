// One Runge-Kutta stage, as sums over the few arrays that it touches.
#pragma once

#include "kernels/dg/domain.hpp"
#include "kernels/dg/flow.hpp"
#include "kernels/stage/stage_sums.hpp"
#include "kernels/stage/status.hpp"

namespace rarefy::kernels {

// A float plus a smooth change has an error that is a smooth function too. That travels with g, and so piles up step by
// step. A share of g that is added first and taken away last makes each rounding random, as dither does.
template <class Real>
inline constexpr Real dither = is_single<Real> ? Real(20251) / (1U << 21U) : 0;

// A stage's Combinations as its rows use them. They are rounded on the host, or a GPU would do so for each velocity.
template <class Real>
struct StageWeights {
  struct Sum {
    Real previous, increment, first, second;
  };
  Sum change;  // the known part, less `previous`
  Sum carry[max_carried];
};

template <class Real>
StageWeights<Real> weights_of(const StageSums& sums) {
  const auto rounded = [](const Combination& of, int more_previous) -> typename StageWeights<Real>::Sum {
    return {static_cast<Real>(of.previous + more_previous - dither<Real>), static_cast<Real>(of.increment),
            static_cast<Real>(of.carried[0]), static_cast<Real>(of.carried[1])};
  };
  return {rounded(sums.known, -1), {rounded(sums.carry[0], 0), rounded(sums.carry[1], 0)}};
}

struct Stage {
  RAREFY_COPY_OUT_OF_LINE(Stage);

  InBothPrecisions<StageWeights> weights;
  int outputs;
  double implicit;  // a_ll
  double dt;
  Distribution previous, result;
  Distribution input[max_carried], output[max_carried];  // these may be one another, or the result
  Field state;                                           // the new U
  Span<const Maxwellian**> previous_maxwellians, maxwellians;
  Fluxes micro_flux;  // the new <v m g>
  Status* status;

  void set_sums(const StageSums& sums) {
    weights = {weights_of<double>(sums), weights_of<float>(sums)};
    outputs = sums.outputs;
    implicit = sums.implicit;
  }
};

// Where its source S comes from. One of these is empty.
struct StageSource {
  Distribution increments;            // Scheme I: -dt a S / eps
  Span<const FlowGradient**> slopes;  // Scheme II
};

// The sums of a stage, along the rows from one element on. An absent input is `previous` with weight zero.
template <class Lanes>
class StageRows {
 public:
  using Real = typename Lanes::Real;
  using Pack = typename Lanes::Pack;

  struct Given {
    Pack previous, first, second;
  };
  struct Known {
    Pack previous, change;  // apart, so that a small change of a float is not rounded away
  };

  KOKKOS_FORCEINLINE_FUNCTION StageRows(const Stage& stage, int element)
      : outputs_(stage.outputs),
        weights_(stage.weights.as<Real>()),
        previous_(stage.previous.row<Real>(element)),
        input_{stage.input[0].row<Real>(element), stage.input[1].row<Real>(element)},
        output_{stage.output[0].row<Real>(element), stage.output[1].row<Real>(element)} {
    const Real* all[]{previous_, stage.result.row<Real>(element), input_[0], input_[1], output_[0], output_[1]};
    int others = 0;
    for (const Real*& other : other_) other = previous_;
    for (int i = 1; Lanes::width > 1 && i < 6; ++i) {
      bool is_new = true;
      for (int k = 0; k < i; ++k) is_new = is_new && all[k] != all[i];
      if (is_new) other_[others++] = all[i];
    }
  }

  // A CPU cannot fetch a row as fast as a pass would use it. So two passes share the asking for the next batch's rows.
  // Each pass serves one array during the first half of the nodes, and another during the second, at twice its own
  // pace. This is where it begins for a node.
  KOKKOS_FORCEINLINE_FUNCTION const Real* to_prefetch(int pass, int k, int nodes, int row_size) const {
    return 2 * k < nodes ? other_[pass] + 2 * k * row_size : other_[pass + 2] + (2 * k - nodes) * row_size;
  }

  template <int Distributions>
  KOKKOS_FORCEINLINE_FUNCTION static void prefetch(const Real* start, int j, long ahead) {
    constexpr int line = 64 / sizeof(Real);
    for (int i = 0; i < 2 * Distributions * Lanes::width; i += line)
      Lanes::prefetch(start, ahead + 2L * Distributions * j + i);
  }

  KOKKOS_FORCEINLINE_FUNCTION Pack previous(int i) const { return Lanes::load(previous_ + i); }

  KOKKOS_FORCEINLINE_FUNCTION Given read(int i) const {
    return {previous(i), Lanes::load(input_[0] + i), Lanes::load(input_[1] + i)};
  }

  // Stores what later stages need of entry i, and returns the known part of this one.
  KOKKOS_FORCEINLINE_FUNCTION Known operator()(int i, const Given& given, const Pack& increment) const {
    const Pack& previous = given.previous;
    const auto sum = [&](const typename StageWeights<Real>::Sum& of) {
      Pack total = is_single<Real> ? Lanes::fma(Pack(of.increment), increment, dither<Real> * previous)
                                   : of.increment * increment;
      total = Lanes::fma(Pack(of.first), given.first, Lanes::fma(Pack(of.second), given.second, total));
      return Lanes::fma(Pack(of.previous), previous, total);
    };
    if (outputs_ > 0) Lanes::store(output_[0] + i, sum(weights_.carry[0]));
    if (outputs_ > 1) Lanes::store(output_[1] + i, sum(weights_.carry[1]));
    return {previous, sum(weights_.change)};
  }

 private:
  int outputs_;
  StageWeights<Real> weights_;
  const Real* previous_;
  const Real* input_[max_carried];
  Real* output_[max_carried];
  const Real* other_[5]{};  // each array but `previous`, once, and then that
};

}  // namespace rarefy::kernels
