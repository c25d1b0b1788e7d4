// A polynomial in the velocity, times M. The projection, the source of Scheme II and Shakhov's target all have this
// form, so the velocity loops see only coefficients and one Gaussian.
#pragma once

#include "kernels/gas/moments.hpp"

namespace rarefy::kernels {

//   one + linear . xi + square : (xi xi - I) + (energy + heat . xi) E,
// where E is the energy of the peculiar velocity and any internal energy, over T, less its mean. `square` has no
// diagonal along an axis that the mesh lacks.
template <class N>
struct Modulation {
  N one;
  VectorOf<N> linear;
  SymmetricOf<N> square;
  N energy;
  VectorOf<N> heat;
};

// The means of a reduced distribution's weight times 1, eta, s and eta s, over the Maxwellian in the directions that
// are integrated out. s is their share of E, and eta is xi along y if that is one of them.
template <class N>
struct TransverseMeans {
  N one, eta, s, eta_s;
};

template <class S, class N>
KOKKOS_FORCEINLINE_FUNCTION TransverseMeans<N> transverse_means(const Gas& gas, const MaxwellianOf<N>& M, int place) {
  const N u = S::axes == 1 ? M.u.y : N(0);
  const N sigma = M.sigma;
  const N T = sigma * sigma;
  const N thermal = 0.5F * (N(gas.dimensions) - N(S::resolved)) * T;
  const N energy = 0.5F * u * u + thermal;
  const N inner = S::is_polyatomic ? 0.5F * N(gas.internal_dof) * T : N(0);
  switch (S::kind(place)) {
    case plain: return {N(1), N(0), N(0), N(0)};
    case transverse_energy: return {energy, u * sigma, thermal, u * sigma};
    case tangential: return {u, sigma, N(0), sigma};
    case tangential_square: return {u * u + T, 2.0F * u * sigma, T, 2.0F * u * sigma};
    case internal: return {inner, N(0), inner, N(0)};
    case tangential_internal: return {u * inner, sigma * inner, u * inner, 2.0F * sigma * inner};
    default:
      return {u * (energy + T), sigma * (u * u + energy + T), u * (thermal + T),
              sigma * (u * u + energy + thermal + 2.0F * T)};
  }
}

// The peak of a reduced Maxwellian: M_r = peak_r times the Gaussian.
template <class S, class N>
KOKKOS_FORCEINLINE_FUNCTION N reduced_peak(const Gas& gas, const MaxwellianOf<N>& M, int place) {
  return M.peak(S::resolved) * transverse_means<S>(gas, M, place).one;
}

// For each reduced distribution, the polynomial in the resolved components of xi that multiplies the Gaussian.
// About an axis, each has a second polynomial, which multiplies (zeta^2 - 1) / 2 too. Those come last.
template <class S, int Degree, class N = double>
struct ModulatedGaussian {
  static constexpr int parts = (S::is_axisymmetric ? 2 : 1) * S::distributions;
  static constexpr int terms = terms_below<S::axes>(Degree + 1);

  N coefficient[parts][terms];

  KOKKOS_FORCEINLINE_FUNCTION N& at(int part, const Powers& of) {
    return coefficient[part][place_of_term<S::axes>(of)];
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION const N& at(int part, const Powers& of) const {
    return coefficient[part][place_of_term<S::axes>(of)];
  }

  KOKKOS_FORCEINLINE_FUNCTION static constexpr bool is_around(int part) {
    return S::is_axisymmetric && part >= S::distributions;
  }
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int degree(int part) { return is_around(part) ? Degree - 2 : Degree; }

  // The polynomial in xi that multiplies these powers of eta and zeta.
  template <class Pack>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Pack column(int part, int y, int z, const Pack& xi) const {
    return horner<Degree>(degree(part) - y - z, xi, [&](int x) { return at(part, {x, y, z}); });
  }

  // That of a reduced distribution, from the values of its columns(part, y, z). `around` is zeta^2 about an axis.
  template <class Pack, class Column>
  KOKKOS_FORCEINLINE_FUNCTION static Pack value(int r, const VectorOf<Pack>& xi, const Pack& around,
                                                const Column& column) {
    const auto of_part = [&](int part) {
      return from_columns<S::axes, Degree>(degree(part), xi, [&](int y, int z) { return column(part, y, z); });
    };
    if constexpr (S::is_axisymmetric && Degree >= 2) {
      return of_part(r) + (0.5F * around - 0.5F) * of_part(S::distributions + r);
    } else {
      return of_part(r);
    }
  }

  template <int Lower>
  KOKKOS_FORCEINLINE_FUNCTION void operator+=(const ModulatedGaussian<S, Lower, N>& other) {
    other.each_term([&](int r, int i) { coefficient[r][i] += other.coefficient[r][i]; });
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION static void each_term(const Body& body) {
    unrolled<parts>([&](int r) {
      unrolled<terms>([&](int i) {
        if (i < terms_below<S::axes>(degree(r) + 1)) body(r, i);
      });
    });
  }
};

// One lane of a term.
template <class Real, class S, int Degree, class N>
KOKKOS_FORCEINLINE_FUNCTION ModulatedGaussian<S, Degree, Real> in_precision(const ModulatedGaussian<S, Degree, N>& term,
                                                                            int lane = 0) {
  ModulatedGaussian<S, Degree, Real> result{};
  term.each_term(
      [&](int r, int i) { result.coefficient[r][i] = static_cast<Real>(lane_of(term.coefficient[r][i], lane)); });
  return result;
}

// M itself, times a factor.
template <class S>
KOKKOS_FORCEINLINE_FUNCTION ModulatedGaussian<S, 0> equilibrium(const Gas& gas, const Maxwellian& M,
                                                                double factor = 1) {
  ModulatedGaussian<S, 0> result{};
  for (int r = 0; r < S::distributions; ++r) result.coefficient[r][0] = factor * reduced_peak<S>(gas, M, r);
  return result;
}

// Integrates modulation * amplitude * Gaussian over the directions that the grid does not resolve.
template <class S, int Degree, class N>
KOKKOS_FORCEINLINE_FUNCTION ModulatedGaussian<S, Degree, N> reduce(const Gas& gas, const MaxwellianOf<N>& M,
                                                                   const Modulation<N>& modulation, Like<N> amplitude) {
  const auto once = [](int axis) { return Powers{}.with(axis, 1); };
  ModulatedGaussian<S, Degree, N> result{};
  RAREFY_UNROLL
  for (int r = 0; r < result.parts; ++r) {
    TransverseMeans<N> mean = transverse_means<S>(gas, M, r % S::distributions);
    if (result.is_around(r)) mean = {N(0), N(0), mean.one, N(0)};
    // With the resolved axes, E = (xi^2 - axes) / 2 + s.
    const N scale = r == plain ? amplitude : amplitude * mean.one;
    const N of_energy = r == plain ? N(-0.5 * S::axes) * scale : amplitude * mean.s - N(0.5 * S::axes) * scale;
    N constant = scale * modulation.one + of_energy * modulation.energy;
    each_axis<S::axes>([&](int i) {
      constant -= scale * modulation.square(i, i);
      result.at(r, once(i)) = scale * modulation.linear[i];
      if (Degree == 3) result.at(r, once(i)) += of_energy * modulation.heat[i];
      each_axis<S::axes>([&](int j) {
        if (j < i) result.at(r, once(i) + once(j)) = 2.0F * scale * modulation.square(i, j);
        if (j == i) result.at(r, 2 * once(i)) = scale * (modulation.square(i, i) + 0.5F * modulation.energy);
        if constexpr (Degree == 3) result.at(r, once(i) + 2 * once(j)) = 0.5F * scale * modulation.heat[i];
      });
    });
    N* of = result.coefficient[r];
    of[0] = constant;
    if (r > plain && S::carries(tangential)) {
      const N along_y = amplitude * mean.eta;
      of[0] += along_y * modulation.linear.y + (amplitude * mean.eta_s - 0.5F * along_y) * modulation.heat.y;
      of[1] += 2.0F * along_y * modulation.square(0, 1);
      of[2] += 0.5F * along_y * modulation.heat.y;
    }
  }
  return result;
}

// Adds (one + linear . xi) (I / T less its mean) times the Gaussian.
template <class S, int Degree, class N>
KOKKOS_FORCEINLINE_FUNCTION void add_internal_mode(const Gas& gas, const MaxwellianOf<N>& M, Like<N> one,
                                                   const VectorOf<N>& linear, ModulatedGaussian<S, Degree, N>& term) {
  if constexpr (S::is_polyatomic) {
    const N mean = 0.5F * N(gas.internal_dof) * M.sigma * M.sigma;
    RAREFY_UNROLL
    for (int r = 0; r < S::distributions; ++r) {
      auto& of = term.coefficient[r];
      if (S::kind(r) == transverse_energy || S::kind(r) == internal) {
        of[0] += mean * one;
        each_axis<S::axes>([&](int axis) { term.at(r, Powers{}.with(axis, 1)) += mean * linear[axis]; });
      } else if (S::kind(r) == tangential_energy || S::kind(r) == tangential_internal) {
        of[0] += mean * (M.u.y * one + M.sigma * linear.y);
        of[1] += mean * M.u.y * linear.x;
      }
    }
  }
}

// The grid's sums of a term, without a loop over the grid.
template <bool WithFlux, class S, int Degree, class N>
KOKKOS_FORCEINLINE_FUNCTION MomentsOf<N> moments_of(const ModulatedGaussian<S, Degree, N>& term,
                                                    const MaxwellianOf<N>& M, const GaussianSums<S, N>& sums) {
  constexpr int highest = WithFlux ? 3 : 2;
  N mixed[sets_of_sums<S>][highest + 1][Degree + 1];  // the sums of v^a z^p, by v = centre + sigma z
  RAREFY_UNROLL
  for (int set = 0; set < sets_of_sums<S>; ++set) {
    N of[gaussian_powers];
    for (int p = 0; p < gaussian_powers; ++p) of[p] = sums.along[set][p];
    RAREFY_UNROLL
    for (int a = 0; a <= highest; ++a) {
      for (int p = 0; p <= Degree; ++p) mixed[set][a][p] = of[p];
      for (int p = 0; p + 1 < gaussian_powers; ++p) of[p] = M.centre[axis_of_set<S>(set)] * of[p] + M.sigma * of[p + 1];
    }
  }
  return moments_from_powers<S, WithFlux>([&](int kind, const Powers& of) {
    const int r = S::place(kind);
    // Along y it takes this set of sums.
    const auto on_all_axes = [&](int part, int set) {
      N sum(0);
      each_column<S::axes, Degree>(term.degree(part), [&](int y, int z) {
        N product = term.at(part, {0, y, z}) * mixed[0][of.x][0];
        RAREFY_UNROLL
        for (int x = 1; x <= Degree; ++x) {
          if (x + y + z <= term.degree(part)) product += term.at(part, {x, y, z}) * mixed[0][of.x][x];
        }
        if constexpr (S::axes > 1) product *= mixed[set][of.y][y];
        if constexpr (S::axes > 2) product *= mixed[2][of.z][z];
        sum = y + z == 0 ? product : sum + product;
      });
      return sum;
    };
    if constexpr (S::is_axisymmetric) {
      const auto whole = [&](int part) { return on_all_axes(part, 1) + on_all_axes(S::distributions + part, 2); };
      if (kind != transverse_energy) return whole(r);
      const N around =
          M.sigma * M.sigma * (on_all_axes(plain, 2) + on_all_axes(S::distributions, 3) + 0.5F * whole(plain));
      return S::is_polyatomic ? around + whole(S::place(internal)) : around;
    } else {
      return on_all_axes(r, 1);
    }
  });
}

}  // namespace rarefy::kernels
