// The TVB limiter of Cockburn and Shu (Math. Comp. 52, 1989), in characteristic variables.
#pragma once

#include "kernels/dg/domain.hpp"

namespace rarefy::kernels {

// The eigenvectors of dF/dU at one state, scaled so that each wave's strength is a density.
class Characteristics {
 public:
  struct Waves {
    double entropy;
    Vector moving;  // along x the sound that runs backwards, and across x the shear
    double forwards;
  };

  KOKKOS_FORCEINLINE_FUNCTION Characteristics(const Gas& gas, const Primitive& w)
      : gamma_minus_1_(gas.gamma_minus_1), u_(w.u), c_(gas.sound_speed(w)), kinetic_(0.5 * dot(w.u, w.u)) {}

  KOKKOS_FORCEINLINE_FUNCTION Waves split(const Conserved& change) const {
    const double slowness = 1 / c_;
    const double acoustic =
        gamma_minus_1_ * slowness * slowness * (change.energy - dot(u_, change.momentum) + kinetic_ * change.mass);
    const Vector motion = slowness * (change.momentum - change.mass * u_);
    return {change.mass - acoustic, motion.with(0, 0.5 * (acoustic - motion.x)), 0.5 * (acoustic + motion.x)};
  }

  KOKKOS_FORCEINLINE_FUNCTION Conserved join(const Waves& waves) const {
    const double acoustic = waves.moving.x + waves.forwards;
    const double mass = acoustic + waves.entropy;
    const Vector motion = c_ * waves.moving.with(0, waves.forwards - waves.moving.x);
    return {mass, mass * u_ + motion, kinetic_ * mass + dot(u_, motion) + acoustic * c_ * c_ / gamma_minus_1_};
  }

 private:
  double gamma_minus_1_;
  Vector u_;
  double c_, kinetic_;
};

KOKKOS_FORCEINLINE_FUNCTION double tvb_minmod(double own, double forward, double backward, double threshold) {
  if (std::fabs(own) <= threshold) return own;
  if (own > 0) return larger(0.0, smaller(own, smaller(forward, backward)));
  return smaller(0.0, larger(own, larger(forward, backward)));
}

// An element's U along one axis, averaged across it, and turned as its lines are.
struct Profile {
  Conserved at[max_nodes];
  Conserved outer_mean[2];
};

template <int Axes>
KOKKOS_FORCEINLINE_FUNCTION Profile profile_along(const Domain& domain, const Field& state, int element, int axis) {
  Profile profile{};
  const Turn turn = domain.turn<Axes>(element, axis);
  domain.each_line_along<Axes>(element, axis, [&](const Line& line) {
    const auto add = [&](Conserved& sum, const Conserved& term) {
      sum = sum + domain.share<Axes>(line) * turned(term, turn);
    };
    for (int m = 0; m < domain.order; ++m) add(profile.at[m], state(element, line.node(m)));
    for (const Side side : {left, right}) add(profile.outer_mean[side], domain.outer_mean(state, line, side));
  });
  return profile;
}

// A wave whose rise to a face exceeds both the threshold and the difference of neighbouring means is replaced by the
// parabola through its limited face values, or by the line with its limited slope. Returns whether any was.
KOKKOS_FORCEINLINE_FUNCTION bool limit_tvb(const Domain& domain, const Conserved& mean, double threshold, bool to_line,
                                           Profile& profile) {
  Conserved* U = profile.at;
  const auto trace = [&](Side side) {
    return combine(domain.order, domain.basis->trace[side], [&](int m) { return U[m]; });
  };
  const Characteristics waves(domain.gas, domain.gas.primitive(mean));
  const auto rise = waves.split(trace(right) - mean);
  const auto fall = waves.split(mean - trace(left));
  const auto forward = waves.split(profile.outer_mean[right] - mean);
  const auto backward = waves.split(mean - profile.outer_mean[left]);

  double slope[fluid_unknowns];
  double curvature[fluid_unknowns];
  bool limited[fluid_unknowns];
  bool any = false;
  for (int i = 0; i < fluid_unknowns; ++i) {
    const double up = tvb_minmod(unknown(rise, i), unknown(forward, i), unknown(backward, i), threshold);
    const double down = tvb_minmod(unknown(fall, i), unknown(forward, i), unknown(backward, i), threshold);
    limited[i] = up != unknown(rise, i) || down != unknown(fall, i);
    any = any || limited[i];
    const double mean_rise = 0.5 * (unknown(rise, i) + unknown(fall, i));
    slope[i] = to_line ? 2 * tvb_minmod(mean_rise, unknown(forward, i), unknown(backward, i), threshold) : up + down;
    curvature[i] = to_line ? 0 : 3 * (up - down);
  }
  if (!any) return false;
  for (int k = 0; k < domain.order; ++k) {
    const double x = domain.basis->position[k];
    auto at_node = waves.split(U[k] - mean);
    for (int i = 0; i < fluid_unknowns; ++i) {
      if (limited[i]) unknown(at_node, i) = slope[i] * x + curvature[i] * (x * x - 1.0 / 12);
    }
    U[k] = mean + waves.join(at_node);
  }
  return true;
}

}  // namespace rarefy::kernels
