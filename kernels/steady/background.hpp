// A float would lose a slow flow in the round-off of f. So a sweep in floats acts on f less a uniform Maxwellian, the
// background, which transport leaves alone. Its share of each sum is added in double precision.
#pragma once

#include "kernels/dg/domain.hpp"
#include "kernels/gas/modulated_maxwellian.hpp"

namespace rarefy::kernels {

// A sweep in doubles has none, and nor has gas that is far from uniform.
struct Background {
  Maxwellian M{};
  const float* row = nullptr;  // in the unit of f
  Moments* moments = nullptr;
  Span<Conserved**> leaving{};  // (element, side and line)

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION bool is_taken_from() const {
    return is_single<Real> && row != nullptr;
  }
  // Of f, from those of what is stored.
  KOKKOS_FORCEINLINE_FUNCTION Moments whole(const Moments& stored, double unit) const {
    return row == nullptr ? unit * stored : unit * stored + *moments;
  }
  KOKKOS_FORCEINLINE_FUNCTION Conserved whole(const Conserved& stored, double unit, int element, int point) const {
    return row == nullptr ? unit * stored : unit * stored + leaving(element, point);
  }
};

// A node's M less the background, in the unit of f. Where there is one, that is the background times
// M / background - 1, which keeps its digits however small it is.
template <class S, class Real>
class Departure {
 public:
  KOKKOS_FORCEINLINE_FUNCTION Departure(const Gas& gas, const Background& background, const Maxwellian& M,
                                        double inverse_unit)
      : peculiar_(M), frame_(background.M) {
    if (!background.is_taken_from<Real>()) {
      for (int r = 0; r < S::distributions; ++r)
        factor_[r] = static_cast<Real>(inverse_unit * reduced_peak<S>(gas, M, r));
      return;
    }
    const Maxwellian& base = background.M;
    const double narrowing = base.sigma * M.inverse_sigma * base.sigma * M.inverse_sigma;
    double constant = std::log(M.peak(S::resolved) / base.peak(S::resolved));
    for (int axis = 0; axis < S::axes; ++axis) {
      const double shift = (M.centre[axis] - base.centre[axis]) * base.inverse_sigma;
      linear_[axis] = static_cast<Real>(narrowing * shift);
      constant -= 0.5 * narrowing * shift * shift;
    }
    per_peak_ = static_cast<Real>(1 / (inverse_unit * M.peak(S::resolved)));
    constant_ = static_cast<Real>(constant);
    square_ = static_cast<Real>(0.5 * (1 - narrowing));
    for (int r = 0; r < S::distributions; ++r) {
      const double mean = transverse_means<S>(gas, M, r).one;
      factor_[r] = static_cast<Real>(mean);
      offset_[r] = static_cast<Real>(mean - transverse_means<S>(gas, base, r).one);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION const Peculiar<Real>& peculiar() const { return peculiar_; }

  // Calls loop(values), where values(j, h) puts it at velocity j into h, and returns that velocity as M sees it.
  template <class Lanes, class Loop>
  KOKKOS_FORCEINLINE_FUNCTION auto on_grid(const Velocities& grid, const Background& background,
                                           const Loop& loop) const {
    using Pack = typename Lanes::Pack;
    const auto seen = [v = grid.v<Real>(0), size = grid.size](const Peculiar<Real>& from, int j) {
      return scaled_velocity<S, Lanes>(from, v, size, j);
    };
    if constexpr (is_single<Real>) {
      if (background.row != nullptr) {
        return loop([own = *this, base = background.row, seen](int j, Pack* h) {
          const Scaled<Pack> z = seen(own.frame_, j);
          Pack exponent(own.constant_);
          each_axis<S::axes>(
              [&](int axis) { exponent += (own.square_ * z.xi[axis] + own.linear_[axis]) * z.xi[axis]; });
          if (S::is_axisymmetric) exponent += own.square_ * z.around;
          const Pack change = Lanes::expm1(smaller(exponent, Pack(60)));
          for (int r = 0; r < S::distributions; ++r)
            h[r] = Lanes::load(base + j) * (r == plain ? change : own.factor_[r] * change + own.offset_[r]);
          Scaled<Pack> at = seen(own.peculiar_, j);
          at.gaussian = own.per_peak_ * (h[plain] + Lanes::load(base + j));
          return at;
        });
      }
    }
    return loop([own = *this, seen](int j, Pack* h) {
      Scaled<Pack> at = seen(own.peculiar_, j);
      const Pack square = dot<S::axes>(at.xi, at.xi);
      at.gaussian = Lanes::exp(-0.5F * (S::is_axisymmetric ? square + at.around : square));
      for (int r = 0; r < S::distributions; ++r) h[r] = own.factor_[r] * at.gaussian;
      return at;
    });
  }

 private:
  Peculiar<Real> peculiar_, frame_;                 // M's, and the background's
  Real constant_{}, linear_[S::axes]{}, square_{};  // of log(M / background), in that frame
  Real factor_[S::distributions]{}, offset_[S::distributions]{}, per_peak_{};
};

// The grid's sums of M. On a product grid they follow from those of its Gaussian along the axes.
template <bool WithFlux, class S, class Lanes, class Real>
KOKKOS_FORCEINLINE_FUNCTION Moments maxwellian_moments(const Lanes& lanes, const Domain& domain,
                                                       const Background& background, const Maxwellian& M,
                                                       const GaussianSums<S, double>& sums,
                                                       const Departure<S, Real>& departure, double unit) {
  const Velocities& grid = domain.velocities;
  if (S::axes == 1 || !grid.is_polar) return moments_of<WithFlux>(equilibrium<S>(domain.gas, M), M, sums);
  const auto stored = departure.template on_grid<Lanes>(grid, background, [&](const auto& values) {
    return integrate_over<S, WithFlux>(lanes, grid, grid.all(), values);
  });
  return background.whole(in_lane(stored), unit);
}

}  // namespace rarefy::kernels
