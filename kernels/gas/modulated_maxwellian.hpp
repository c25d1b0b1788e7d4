// A polynomial in the velocity, times M. The projection, the source of Scheme II and Shakhov's target all have this
// form, so the velocity loops see only coefficients and one Gaussian.
#pragma once

#include "kernels/gas/maxwellian.hpp"

namespace rarefy::kernels {

// a(xi) + b(xi) eta + c(xi) s + d eta s, in rising powers of xi,
// where eta = (w_y - u_y) / sqrt(T), and s = |w - u|^2 / 2T less its mean.
struct Modulation {
  double a[4];
  double b[3];
  double c[2];
  double d;
};

// The means of a reduced distribution's weight times 1, eta, s and eta s, over the Maxwellian across x.
struct TransverseMeans {
  double one, eta, s, eta_s;
};

KOKKOS_FORCEINLINE_FUNCTION TransverseMeans transverse_means(const Gas& gas, const Maxwellian& M, int reduced) {
  const double u = M.uy;
  const double sigma = M.sigma;
  const double T = sigma * sigma;
  const double thermal = 0.5 * (gas.dimensions - 1) * T;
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

// The peak of a reduced Maxwellian: M_r = peak_r exp(-xi^2 / 2).
KOKKOS_FORCEINLINE_FUNCTION double reduced_peak(const Gas& gas, const Maxwellian& M, int reduced) {
  return M.peak() * transverse_means(gas, M, reduced).one;
}

// For each of R reduced distributions, the polynomial in xi that multiplies the Gaussian.
template <int R, int Degree>
struct ModulatedGaussian {
  double coefficient[R][Degree + 1];

  template <class Pack>
  KOKKOS_FORCEINLINE_FUNCTION Pack operator()(int reduced, const Pack& xi, const Pack& gaussian) const {
    Pack sum(coefficient[reduced][Degree]);
    for (int p = Degree - 1; p >= 0; --p) sum = sum * xi + coefficient[reduced][p];
    return sum * gaussian;
  }
};

// Integrates modulation * amplitude * Gaussian over the velocity across x.
template <int R, int Degree>
KOKKOS_FORCEINLINE_FUNCTION ModulatedGaussian<R, Degree> reduce(const Gas& gas, const Maxwellian& M,
                                                                const Modulation& modulation, double amplitude) {
  ModulatedGaussian<R, Degree> result{};
  for (int p = 0; p <= Degree; ++p) result.coefficient[plain][p] = amplitude * modulation.a[p];
  for (int r = 1; r < R; ++r) {
    const TransverseMeans mean = transverse_means(gas, M, r);
    for (int p = 0; p <= Degree; ++p) {
      double sum = mean.one * modulation.a[p];
      if (R > tangential && p < 3) sum += mean.eta * modulation.b[p];
      if (p < 2) sum += mean.s * modulation.c[p];
      if (R > tangential && p < 1) sum += mean.eta_s * modulation.d;
      result.coefficient[r][p] = amplitude * sum;
    }
  }
  return result;
}

}  // namespace rarefy::kernels
