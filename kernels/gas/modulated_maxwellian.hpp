// A polynomial in the velocity, times M. The projection, the source of Scheme II and Shakhov's target all have this
// form, so the velocity loops see only coefficients and one Gaussian.
#pragma once

#include "kernels/gas/maxwellian.hpp"

namespace rarefy::kernels {

// a(xi) + b(xi) eta + c(xi) s + d eta s + e (eta^2 - 1), in rising powers of xi, where s is the square of the peculiar
// velocity across x, over 2T, less its mean. e is zero unless the flow varies along y.
struct Modulation {
  double a[4];
  double b[3];
  double c[2];
  double d;
  double e;
};

// The means of a reduced distribution's weight times 1, eta, s and eta s, over the Maxwellian in the directions that
// are integrated out. Only their share of eta and s counts.
struct TransverseMeans {
  double one, eta, s, eta_s;
};

template <int Axes>
KOKKOS_FORCEINLINE_FUNCTION TransverseMeans transverse_means(const Gas& gas, const Maxwellian& M, int reduced) {
  const double u = Axes == 1 ? M.uy : 0;
  const double sigma = M.sigma;
  const double T = sigma * sigma;
  const double thermal = 0.5 * (gas.dimensions - Axes) * T;
  const double energy = 0.5 * u * u + thermal;
  switch (reduced) {
    case plain: return {1, 0, 0, 0};
    case transverse_energy: return {energy, u * sigma, thermal, u * sigma};
    case tangential: return {u, sigma, 0, sigma};
    case tangential_square: return {u * u + T, 2 * u * sigma, T, 2 * u * sigma};
    default:
      return {u * (energy + T), sigma * (u * u + energy + T), u * (thermal + T),
              sigma * (u * u + energy + thermal + 2 * T)};
  }
}

// The peak of a reduced Maxwellian: M_r = peak_r times the Gaussian.
template <int Axes>
KOKKOS_FORCEINLINE_FUNCTION double reduced_peak(const Gas& gas, const Maxwellian& M, int reduced) {
  return M.peak(Axes) * transverse_means<Axes>(gas, M, reduced).one;
}

// For each reduced distribution, the polynomial in the resolved xi and eta that multiplies the Gaussian.
template <class S, int Degree>
struct ModulatedGaussian {
  static constexpr int eta_degree = S::axes == 1 ? 0 : Degree;

  double coefficient[S::distributions][eta_degree + 1][Degree + 1];  // (reduced, q, p): of eta^q xi^p

  template <class Pack>
  KOKKOS_FORCEINLINE_FUNCTION Pack operator()(int reduced, const Peculiar<Pack>& c, const Pack& gaussian) const {
    const auto in_xi = [&](int q) {
      Pack sum(coefficient[reduced][q][Degree - q]);
      for (int p = Degree - q - 1; p >= 0; --p) sum = sum * c.xi + coefficient[reduced][q][p];
      return sum;
    };
    Pack sum = in_xi(eta_degree);
    RAREFY_UNROLL
    for (int q = eta_degree - 1; q >= 0; --q) sum = sum * c.eta + in_xi(q);
    return sum * gaussian;
  }
};

// Integrates modulation * amplitude * Gaussian over the directions that the grid does not resolve.
template <class S, int Degree>
KOKKOS_FORCEINLINE_FUNCTION ModulatedGaussian<S, Degree> reduce(const Gas& gas, const Maxwellian& M,
                                                                const Modulation& modulation, double amplitude) {
  constexpr bool carries_eta = S::distributions > tangential;
  ModulatedGaussian<S, Degree> result{};
  RAREFY_UNROLL
  for (int r = 0; r < S::distributions; ++r) {
    const TransverseMeans mean = transverse_means<S::axes>(gas, M, r);
    auto& of = result.coefficient[r];
    for (int p = 0; p <= Degree; ++p) {
      double sum = mean.one * modulation.a[p];
      if (r > plain && carries_eta && p < 3) sum += mean.eta * modulation.b[p];
      if (r > plain && p < 2) sum += mean.s * modulation.c[p];
      if (r > plain && carries_eta && p < 1) sum += mean.eta_s * modulation.d;
      of[0][p] = amplitude * sum;
    }
    if constexpr (S::axes == 2) {  // eta stays a variable, and s holds (eta^2 - 1) / 2
      const double scale = amplitude * mean.one;
      for (int p = 0; p < Degree; ++p) of[1][p] = scale * modulation.b[p];
      for (int p = 0; p < Degree - 1; ++p) {
        of[2][p] = scale * (0.5 * modulation.c[p] + (p == 0 ? modulation.e : 0));
        of[0][p] -= of[2][p];
      }
      if constexpr (Degree == 3) {
        of[3][0] = 0.5 * scale * modulation.d;
        of[1][0] += amplitude * mean.s * modulation.d - of[3][0];
      }
    }
  }
  return result;
}

}  // namespace rarefy::kernels
