// The part of a collision target that is another Gaussian than M.
#pragma once

#include "kernels/gas/factored_term.hpp"
#include "kernels/sources/target_share.hpp"

namespace rarefy::kernels {

// For ES-BGK, G is the Gaussian of covariance T I + (1 - 1 / Pr) stress / rho. In a polyatomic gas that holds for the
// stress without its trace, and G keeps a share of the internal energy's excess, at the cost of translation. Under the
// other two models, that share of G is the Maxwellian of the gas's two temperatures.
// Near equilibrium G - M would lose its digits, so it is taken as M (G / M - 1), with
//   G / M = (1 + excess) exp(sum over i >= j of exponent(i, j) xi_i xi_j + zz zeta^2).
template <class N>
struct Ellipsoid {
  SymmetricOf<N> exponent;
  N zz, excess;
  N peak;                       // of M, times the weight
  N thermal, thermal_change;    // G's energy in the directions that are integrated out, and how that differs from M's
  N tilt;                       // given v_x, the mean of v_y is u_y + tilt xi
  N inner, inner_change;        // likewise its internal energy ...
  N variance, variance_change;  // ... and, without ES-BGK's stress, the variance of v_y
};

template <class Real, class N>
KOKKOS_FORCEINLINE_FUNCTION Ellipsoid<Real> in_precision(const Ellipsoid<N>& of, int lane = 0) {
  const auto own = [&](const N& value) { return static_cast<Real>(lane_of(value, lane)); };
  SymmetricOf<Real> exponent;
  for (int i = 0; i < triangle(max_axes); ++i) exponent.of[i] = own(of.exponent.of[i]);
  return {exponent,
          own(of.zz),
          own(of.excess),
          own(of.peak),
          own(of.thermal),
          own(of.thermal_change),
          own(of.tilt),
          own(of.inner),
          own(of.inner_change),
          own(of.variance),
          own(of.variance_change)};
}

template <class S, class N>
KOKKOS_FORCEINLINE_FUNCTION Ellipsoid<N> gaussian_target(const Gas& gas, const MaxwellianOf<N>& M, TargetShare<N> share,
                                                         StressAndHeatOf<N> before) {
  constexpr bool has_stress = S::axes > 1 || S::distributions > transverse_energy;
  const bool is_es_bgk = !S::is_polyatomic || gas.collisions == Collisions::es_bgk;
  const N b = is_es_bgk ? 1.0F - 1.0F / N(gas.prandtl) : N(0);
  const N T = M.sigma * M.sigma;
  const N per_stress = b / ((1.0F - share.closure * b) * M.density * T);
  N inner_change(0);
  N warming(0);  // of translation, as a share of T
  if constexpr (S::is_polyatomic) {
    const N kept = 1.0F - 1.0F / (N(gas.rotational_collisions) * (is_es_bgk ? N(gas.prandtl) : N(1)));
    inner_change = (is_es_bgk ? kept : N(1)) * before.internal.energy / ((1.0F - share.closure * kept) * M.density);
    warming = N(-2.0 / 3) * inner_change * M.inverse_sigma * M.inverse_sigma;
    if (!is_es_bgk) share.weight *= kept;
    each_axis<S::components>([&](int axis) { before.stress(axis, axis) += N(2.0 / 3) * before.internal.energy; });
  }
  const auto widened = [&](const N& by) {
    return larger(S::is_polyatomic ? by + warming : by, N(-0.99));  // only a negative f reaches this floor
  };
  // By Cholesky's factors of the covariance: given the components before it, xi_k has the mean regression[k] . xi, and
  // the variance 1 + wider.
  SymmetricOf<N> rest = per_stress * before.stress;
  const N wider_z = S::is_axisymmetric ? widened(-rest.trace()) : N(0);
  N growth = wider_z;  // of the determinant
  N gain = wider_z;    // of the trace
  SymmetricOf<N> exponent{};
  VectorOf<VectorOf<N>> regression;
  each_axis<S::axes>([&](int k) {
    const N wider = widened(has_stress ? rest(k, k) : N(0));
    const N inverse = 1.0F / (1.0F + wider);
    growth += wider + growth * wider;
    gain += wider;
    exponent(k, k) = 0.5F * wider * inverse;
    for (int i = 0; i < k; ++i) {
      exponent(k, i) = inverse * regression[k][i];
      for (int j = 0; j <= i; ++j) exponent(i, j) -= (i == j ? 0.5F : 1.0F) * exponent(k, i) * regression[k][j];
    }
    for (int i = k + 1; i < S::components; ++i) {
      const N slope = rest(i, k) * inverse;
      gain += slope * rest(i, k);
      regression[i] = (regression[i] - slope * regression[k]).with(k, slope);
      for (int j = k + 1; j <= i; ++j) rest(i, j) -= slope * rest(j, k);
    }
  });
  const N root = square_root(1.0F + growth);
  const N thermal_change = -0.5F * T * gain;
  return {exponent,
          S::is_axisymmetric ? 0.5F * wider_z / (1.0F + wider_z) : N(0),
          -growth / (root * (1.0F + root)),
          share.weight * M.peak(S::resolved),
          0.5F * (N(gas.dimensions) - N(S::resolved)) * T + thermal_change,
          thermal_change,
          M.sigma * regression.y.x,
          0.5F * N(gas.internal_dof) * T + inner_change,
          inner_change,
          T + T * warming,
          T * warming};
}

// h += that G - M at one velocity, for a gas that moves along y at uy.
template <class S, class Lanes, class Real, class Pack>
KOKKOS_FORCEINLINE_FUNCTION void add_ellipsoid(const Ellipsoid<Real>& of, [[maybe_unused]] Real uy,
                                               const Scaled<Pack>& at, Pack* h) {
  const VectorOf<Pack>& xi = at.xi;
  Pack exponent = of.exponent(0, 0) * xi.x * xi.x;
  for (int axis = 1; axis < S::axes; ++axis) {
    Pack row = of.exponent(axis, 0) * xi.x;
    for (int other = 1; other <= axis; ++other) row += of.exponent(axis, other) * xi[other];
    exponent += row * xi[axis];
  }
  if (S::is_axisymmetric) exponent += of.zz * at.around;
  // Beyond that bound both Gaussians are nothing.
  const Pack change = Lanes::expm1(smaller(exponent, Pack(60))) * (1 + of.excess) + of.excess;
  const Pack M = of.peak * at.gaussian;
  h[plain] += change * M;
  if constexpr (S::carries(internal)) h[S::place(internal)] += (change * of.inner + of.inner_change) * M;
  if constexpr (S::carries(tangential)) {
    const Pack shift = of.tilt * xi.x;
    const Pack mean = uy + shift;
    const Pack kinetic_change = shift * (uy + 0.5F * shift);
    const Pack energy = 0.5F * mean * mean + of.thermal;
    h[transverse_energy] += (change * energy + kinetic_change + of.thermal_change) * M;
    h[tangential] += (change * mean + shift) * M;
    if constexpr (S::carries(tangential_internal)) {
      // Of v_y times something that G has, and that differs from M's by so much.
      const auto carried = [&](const Pack& own, const Pack& more) {
        return ((change * mean + shift) * own + uy * more) * M;
      };
      h[tangential_square] += (change * (mean * mean + of.variance) + 2.0F * kinetic_change + of.variance_change) * M;
      h[tangential_energy] += carried(energy + of.variance, kinetic_change + of.thermal_change + of.variance_change);
      h[tangential_internal] += carried(Pack(of.inner), Pack(of.inner_change));
    }
  } else if constexpr (S::distributions > transverse_energy) {
    h[transverse_energy] += (change * of.thermal + of.thermal_change) * M;
  }
}

// One lane of it, on the grid.
template <class S, class Lanes>
class EllipsoidTerm {
 public:
  using Real = typename Lanes::Real;
  using Pack = typename Lanes::Pack;

  template <class N>
  KOKKOS_FORCEINLINE_FUNCTION EllipsoidTerm(const Velocities& grid, const Ellipsoid<N>& of, const MaxwellianOf<N>& M,
                                            int lane, const Product<S::axes, Lanes>& gaussian)
      : of_(in_precision<Real>(of, lane)),
        gaussian_(gaussian),
        peculiar_(M, lane),
        v_(grid.v<Real>(0)),
        size_(grid.size) {}

  KOKKOS_FORCEINLINE_FUNCTION void add_to(int j, Pack* h) const {
    Scaled<Pack> at = scaled_velocity<S, Lanes>(peculiar_, v_, size_, j);
    at.gaussian = gaussian_(j);
    add_ellipsoid<S, Lanes>(of_, peculiar_.centre.y, at, h);
  }

 private:
  Ellipsoid<Real> of_;
  Product<S::axes, Lanes> gaussian_;
  Peculiar<Real> peculiar_;
  const Real* v_;
  int size_;
};

}  // namespace rarefy::kernels
