// Pi h, the part of h in the span of m M that has the same moments <m h>.
// In the basis (1, xi, E) M its coefficients solve a Gram system, which is diagonal for exact
// integrals. That is the paper's projection; the one with the grid's own sums leaves no moments behind.
#pragma once

#include "kernels/gas/modulated_maxwellian.hpp"

namespace rarefy::kernels {

template <class S, class N = double>
using Projection = ModulatedGaussian<S, 2, N>;

// The moments of h against the basis.
template <class N>
struct CentralMoments {
  N one;
  VectorOf<N> xi;
  N energy;
};

template <class N>
KOKKOS_FORCEINLINE_FUNCTION CentralMoments<N> central_moments(const Gas& gas, const MaxwellianOf<N>& M,
                                                              const ConservedOf<N>& h) {
  const ConservedOf<N> own = seen_from(h, M.centre);
  const N scale = M.inverse_sigma;
  return {h.mass, scale * own.momentum, own.energy * scale * scale - 0.5F * N(gas.dimensions) * h.mass};
}

template <class S, class N>
KOKKOS_FORCEINLINE_FUNCTION Projection<S, N> in_basis(const Gas& gas, const MaxwellianOf<N>& M,
                                                      const CentralMoments<N>& of, Like<N> amplitude) {
  return reduce<S, 2>(gas, M, {of.one, of.xi, {}, of.energy, {}}, amplitude);
}

// -Pi h, from <m h>.
template <class S, class N>
KOKKOS_FORCEINLINE_FUNCTION Projection<S, N> less_projection(const Gas& gas, const MaxwellianOf<N>& M,
                                                             const ConservedOf<N>& moments) {
  CentralMoments<N> coefficients = central_moments(gas, M, moments);
  coefficients.energy *= N(gas.gamma_minus_1);
  return in_basis<S>(gas, M, coefficients, -M.unit_peak(S::resolved));
}

// How a component of xi, called z here, and its share of the energy, (z^2 - 1) / 2, spread under the grid's sums of the
// Gaussian. Grid and Gaussian are both products over the axes, so this is all that the Gram matrix holds.
template <class N>
struct Spread {
  N inverse_total;
  N mean, inverse_variance;
  N energy;     // its mean
  N tilt;       // its regression on z
  N remainder;  // its variance without that part
};

// About an axis, eta's share of the energy includes that around it.
template <class S, class N>
KOKKOS_FORCEINLINE_FUNCTION Spread<N> spread(const GaussianSums<S, N>& all, int axis) {
  const N* sums = all.along[axis];
  const N inverse = 1.0F / sums[0];
  const N mean = inverse * sums[1];
  N square = inverse * sums[2];
  const N inverse_variance = 1.0F / (square - mean * mean);
  N third = sums[3];   // of z times the square
  N fourth = sums[4];  // of the square's square
  if constexpr (S::is_axisymmetric) {
    if (axis == 1) {
      square += 2.0F * inverse * all.along[2][0];
      third += 2.0F * all.along[2][1];
      fourth += 4.0F * (all.along[2][2] + all.along[3][0]);
    }
  }
  const N covariance = 0.5F * (inverse * third - mean * square);
  const N tilt = covariance * inverse_variance;
  const N remainder = 0.25F * (inverse * fourth - square * square) - tilt * covariance;
  return {inverse, mean, inverse_variance, 0.5F * (square - 1.0F), tilt, remainder};
}

// -Pi h for the grid's own inner product, by making the basis orthogonal under it.
template <class S, class N>
KOKKOS_FORCEINLINE_FUNCTION Projection<S, N> less_discrete_projection(const Gas& gas, const MaxwellianOf<N>& M,
                                                                      const GaussianSums<S, N>& sums,
                                                                      const ConservedOf<N>& moments) {
  CentralMoments<N> h = central_moments(gas, M, moments);
  Spread<N> spreads[S::axes];
  N amplitude(-1);
  N remainder = 0.5F * (N(gas.dimensions) - N(S::resolved));
  each_axis<S::axes>([&](int axis) {
    const Spread<N>& of = spreads[axis] = spread(sums, axis);
    h.xi[axis] -= of.mean * h.one;
    h.energy -= of.energy * h.one + of.tilt * h.xi[axis];
    remainder += of.remainder;
    amplitude *= of.inverse_total;
  });
  h.energy /= remainder;
  each_axis<S::axes>([&](int axis) {
    const Spread<N>& of = spreads[axis];
    h.xi[axis] = h.xi[axis] * of.inverse_variance - of.tilt * h.energy;
    h.one -= h.xi[axis] * of.mean + h.energy * of.energy;
  });
  return in_basis<S>(gas, M, h, amplitude);
}

// Amends a term that is about to be added to a row, so that it takes away the row's `excess` of moments and brings
// none.
template <class S, class N>
KOKKOS_FORCEINLINE_FUNCTION void cancel_moments(const Gas& gas, const MaxwellianOf<N>& M,
                                                const GaussianSums<S, N>& sums, const ConservedOf<N>& excess,
                                                ModulatedGaussian<S, 3, N>& term) {
  term += less_discrete_projection<S>(gas, M, sums, excess + moments_of<false>(term, M, sums).conserved);
}

}  // namespace rarefy::kernels
