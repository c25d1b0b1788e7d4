// A float would lose a slow flow in the round-off of f. So a sweep in floats acts on f less a uniform Maxwellian, the
// background, which transport leaves alone. Its share of each sum is added in double precision.
#pragma once

#include "kernels/stage/batch.hpp"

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
};

// A node's M less the background, in the unit of f. Where there is one, that is the background times
// M / background - 1, which keeps its digits however small it is.
template <class S, class Real>
class Departure {
 public:
  KOKKOS_FORCEINLINE_FUNCTION Departure(const Gas& gas, const Background& background, const Maxwellian& M,
                                        double inverse_unit)
      : frame_(background.M) {
    set_shape(shape_, 0, M);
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
    constant_ = static_cast<Real>(constant);
    square_ = static_cast<Real>(0.5 * (1 - narrowing));
    for (int r = 0; r < S::distributions; ++r) {
      const double mean = transverse_means<S>(gas, M, r).one;
      factor_[r] = static_cast<Real>(mean);
      offset_[r] = static_cast<Real>(mean - transverse_means<S>(gas, base, r).one);
    }
  }

  // Of M's Gaussian.
  KOKKOS_FORCEINLINE_FUNCTION const MaxwellianOf<Real>& shape() const { return shape_; }

  // Calls loop(values), where values(j, h) gives it at velocity j. Without a background it reads M's Gaussian.
  template <class Lanes, class Loop>
  KOKKOS_FORCEINLINE_FUNCTION auto on_grid(const Velocities& grid, const Background& background, const Real* gaussian,
                                           const Loop& loop) const {
    using Pack = typename Lanes::Pack;
    if constexpr (is_single<Real>) {
      if (background.row != nullptr) {
        return loop([own = *this, base = background.row, v = grid.v<Real>(0), size = grid.size](int j, Pack* h) {
          Pack exponent(own.constant_);
          for (int axis = 0; axis < S::axes; ++axis) {
            const Pack z = own.frame_(axis, Lanes::load(v + axis * size + j));
            exponent += (own.square_ * z + own.linear_[axis]) * z;
          }
          if (S::is_axisymmetric) exponent += own.square_ * own.frame_.square_around(Lanes::load(v + 2 * size + j));
          const Pack change = Lanes::expm1(smaller(exponent, Pack(60)));
          for (int r = 0; r < S::distributions; ++r)
            h[r] = Lanes::load(base + j) * (r == plain ? change : own.factor_[r] * change + own.offset_[r]);
        });
      }
    }
    return loop([own = *this, values = gaussian_in<S::axes, Lanes>(grid, gaussian)](int j, Pack* h) {
      for (int r = 0; r < S::distributions; ++r) h[r] = own.factor_[r] * values(j);
    });
  }

 private:
  MaxwellianOf<Real> shape_{};
  Peculiar<Real> frame_;                            // the background's
  Real constant_{}, linear_[S::axes]{}, square_{};  // of log(M / background), in that frame
  Real factor_[S::distributions]{}, offset_[S::distributions]{};
};

}  // namespace rarefy::kernels
