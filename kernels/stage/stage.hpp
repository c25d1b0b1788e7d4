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
  Sum known;  // for floats less `previous`, so that a small change is not rounded away
  Sum carry[max_carried];
};

template <class Real>
StageWeights<Real> weights_of(const StageSums& sums) {
  const auto rounded = [](const Combination& of, int more_previous) -> typename StageWeights<Real>::Sum {
    return {static_cast<Real>(of.previous + more_previous - dither<Real>), static_cast<Real>(of.increment),
            static_cast<Real>(of.carried[0]), static_cast<Real>(of.carried[1])};
  };
  return {rounded(sums.known, is_single<Real> ? -1 : 0), {rounded(sums.carry[0], 0), rounded(sums.carry[1], 0)}};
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
  struct NodeWeights : StageWeights<Real> {
    Real keep, theta;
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

  // A CPU cannot fetch a row as fast as a pass would use it, and drops what it is asked for too quickly. So two passes
  // share the asking for the next batch's rows, each at an even pace. This is for velocity j of a node's row.
  template <int Distributions>
  KOKKOS_FORCEINLINE_FUNCTION void fetch_ahead(int pass, long next_row, int j) const {
    for (int i = 0; i < Distributions * Lanes::width; i += 64 / sizeof(Real)) {
      prefetch(other_[pass], next_row + Distributions * j + i);
      prefetch(other_[pass + 2], next_row + Distributions * j + i);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION Pack previous(int i) const { return Lanes::load(previous_ + i); }

  KOKKOS_FORCEINLINE_FUNCTION Given read(int i) const {
    return {previous(i), Lanes::load(input_[0] + i), Lanes::load(input_[1] + i)};
  }

  // For a node whose increment is per_term times its term, and that keeps this share of the known part, 1 - theta.
  // The weights of floats must still add up exactly, so those stay as they are.
  KOKKOS_FORCEINLINE_FUNCTION NodeWeights at_node(Real per_term, Real keep = 1, Real theta = 0) const {
    NodeWeights own{weights_, keep, theta};
    const Real kept = is_single<Real> ? 1 : keep;
    const auto& known = weights_.known;
    own.known = {kept * known.previous, keep * per_term * known.increment, kept * known.first, kept * known.second};
    for (auto& carry : own.carry) carry.increment *= per_term;
    return own;
  }

  // Stores what later stages need of entry i, and returns what this one keeps: for floats as a change, with its dither.
  // The term takes longest to compute, so it joins a sum last, unless it must be dithered too.
  KOKKOS_FORCEINLINE_FUNCTION Pack operator()(const NodeWeights& weights, int i, const Given& given,
                                              const Pack& term) const {
    using Sum = typename StageWeights<Real>::Sum;
    const Pack start = is_single<Real> ? dither<Real> * given.previous : Pack(0);
    const auto plus_term = [&](const Sum& of, const Pack& sum) { return Lanes::fma(Pack(of.increment), term, sum); };
    const auto plus_given = [&](const Sum& of, Pack sum) {
      sum = Lanes::fma(Pack(of.first), given.first, Lanes::fma(Pack(of.second), given.second, sum));
      return Lanes::fma(Pack(of.previous), given.previous, sum);
    };
    const auto carried = [&](const Sum& of) {
      return is_single<Real> ? plus_given(of, plus_term(of, start)) : plus_term(of, plus_given(of, start));
    };
    if (outputs_ > 0) Lanes::store(output_[0] + i, carried(weights.carry[0]));
    if (outputs_ > 1) Lanes::store(output_[1] + i, carried(weights.carry[1]));
    Pack known = plus_given(weights.known, start);
    if (is_single<Real>)
      known = Lanes::fma(Pack(weights.keep), known, Lanes::fma(Pack(-weights.theta), given.previous, start));
    return plus_term(weights.known, known);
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
