// M = rho / sqrt(2 pi T) exp(-xi^2 / 2), with xi = (v_x - u_x) / sqrt(T).
// Where the grid resolves v_y too, it has the like factor in eta = (v_y - u_y) / sqrt(T).
// In three dimensions and about an axis it has a third, in zeta.
#pragma once

#include "kernels/gas/gas.hpp"
#include "kernels/gas/velocities.hpp"

namespace rarefy::kernels {

inline constexpr double root_two_pi = 2.5066282746310005024;

// A node's Maxwellian, with its square root and divisions done.
template <class N>
struct MaxwellianOf {
  N density;
  VectorOf<N> u;
  N temperature;
  VectorOf<N> centre;  // of the Gaussian on the grid: u, unless the grid cannot hold that
  N sigma;             // its width: sqrt(T), likewise
  N inverse_sigma;
  N frequency;  // nu

  // The peak at unit density, with this many directions resolved.
  KOKKOS_FORCEINLINE_FUNCTION N unit_peak(int resolved) const {
    const N factor = inverse_sigma * N(1 / root_two_pi);
    return resolved == 1 ? factor : (resolved == 2 ? factor * factor : factor * factor * factor);
  }
  KOKKOS_FORCEINLINE_FUNCTION N peak(int resolved) const { return density * unit_peak(resolved); }
  KOKKOS_FORCEINLINE_FUNCTION Primitive gas() const { return {density, u, temperature}; }
};
using Maxwellian = MaxwellianOf<double>;

// Turns a velocity into xi, or one of its components, for the Maxwellian in one lane of a pack.
template <class Real>
struct Peculiar {
  VectorOf<Real> centre;
  Real inverse_sigma;

  template <class N>
  KOKKOS_FORCEINLINE_FUNCTION explicit Peculiar(const MaxwellianOf<N>& M, int lane = 0)
      : centre(in_lane<Real>(M.centre, lane)), inverse_sigma(static_cast<Real>(lane_of(M.inverse_sigma, lane))) {}

  template <class Pack>
  KOKKOS_FORCEINLINE_FUNCTION Pack operator()(int axis, const Pack& v) const {
    return (v - centre[axis]) * inverse_sigma;
  }

  template <class Pack>
  KOKKOS_FORCEINLINE_FUNCTION VectorOf<Pack> operator()(VectorOf<Pack> v) const {
    each_axis([&](int axis) { v[axis] = (*this)(axis, v[axis]); });
    return v;
  }

  // zeta^2.
  template <class Pack>
  KOKKOS_FORCEINLINE_FUNCTION Pack square_around(const Pack& vz) const {
    return (vz * inverse_sigma) * (vz * inverse_sigma);
  }
};

// A velocity as a Maxwellian sees it.
template <class Pack>
struct Scaled {
  VectorOf<Pack> xi;
  Pack around;  // zeta^2
  Pack gaussian;
};

// Velocity j of a table of components, without its Gaussian.
template <class S, class Lanes, class Real>
KOKKOS_FORCEINLINE_FUNCTION Scaled<typename Lanes::Pack> scaled_velocity(const Peculiar<Real>& peculiar, const Real* v,
                                                                         int size, int j) {
  using Pack = typename Lanes::Pack;
  return {peculiar(load_velocity<S::axes, Lanes>(v, size, j)),
          S::is_axisymmetric ? peculiar.square_around(Lanes::load(v + 2 * size + j)) : Pack(0), Pack(0)};
}

KOKKOS_FORCEINLINE_FUNCTION Maxwellian maxwellian(const Primitive& w, double frequency = 1) {
  const double sigma = std::sqrt(w.temperature);
  return {w.density, w.u, w.temperature, w.u, sigma, 1 / sigma, frequency};
}

// The nearest Maxwellian that covers three grid points along each axis, so that its Gram matrix can be inverted.
// It differs from the true one only in gas that the grid misses by a percent or more, which the guards report.
template <int Axes>
KOKKOS_FORCEINLINE_FUNCTION Maxwellian held_on_grid(const Velocities& grid, const Primitive& w, double frequency) {
  Vector centre = w.u;
  each_axis<Axes>([&](int axis) {
    const double reach = axis == 0 ? grid.reach : grid.across_reach;
    centre[axis] = clamped(w.u[axis], -reach, reach);
  });
  const double offset = largest_size(centre, Axes == 2 ? 2 : 1);
  double least = grid.narrowest[0] + (grid.spacing > 0 ? 0 : grid.narrowest[1] * std::sqrt(offset));
  if (Axes > 1 && grid.narrowest_across[0] > 0) {
    const double aside = largest_size(across_x(centre), Axes);
    least = larger(least, grid.narrowest_across[0] + grid.narrowest_across[1] * std::sqrt(aside));
  }
  const double sigma = larger(std::sqrt(w.temperature), least);
  return {w.density, w.u, w.temperature, centre, sigma, 1 / sigma, frequency};
}

}  // namespace rarefy::kernels
