// M = rho / sqrt(2 pi T) exp(-xi^2 / 2), with xi = (v - u) / sqrt(T).
#pragma once

#include "kernels/core/velocities.hpp"
#include "kernels/gas/gas.hpp"

namespace rarefy::kernels {

inline constexpr double root_two_pi = 2.5066282746310005024;

// A node's Maxwellian, with its square root and divisions done.
struct Maxwellian {
  double density, ux, uy, temperature;
  double centre;  // of the Gaussian on the grid: ux, unless the grid cannot hold that
  double sigma;   // its width: sqrt(T), likewise
  double inverse_sigma;
  double frequency;  // nu

  KOKKOS_FORCEINLINE_FUNCTION double peak() const { return density * inverse_sigma * (1 / root_two_pi); }

  template <class Pack>
  KOKKOS_FORCEINLINE_FUNCTION Pack xi(const Pack& v) const {
    return v * inverse_sigma - centre * inverse_sigma;
  }
};

KOKKOS_FORCEINLINE_FUNCTION Maxwellian maxwellian(const Primitive& w, double frequency = 1) {
  const double sigma = std::sqrt(w.temperature);
  return {w.density, w.ux, w.uy, w.temperature, w.ux, sigma, 1 / sigma, frequency};
}

// The nearest Maxwellian that covers three grid points, so that its Gram matrix can be inverted.
// It differs from the true one only in gas that the grid misses by a percent or more, which the guards report.
KOKKOS_FORCEINLINE_FUNCTION Maxwellian held_on_grid(const Velocities& grid, const Primitive& w, double frequency = 1) {
  const double centre = smaller(larger(w.ux, -grid.reach), grid.reach);
  const double least = grid.narrowest[0] + (grid.spacing > 0 ? 0 : grid.narrowest[1] * std::sqrt(std::fabs(centre)));
  const double sigma = larger(std::sqrt(w.temperature), least);
  return {w.density, w.ux, w.uy, w.temperature, centre, sigma, 1 / sigma, frequency};
}

// On a uniform grid each pack of the Gaussian is the one before times a ratio, which itself changes by a constant
// factor. Walking outwards from the peak, a cold gas's tails underflow to zero and harm nothing.
template <class Lanes>
void fill_gaussian_by_recurrence(const Velocities& grid, const Maxwellian& M, double* row) {
  using Pack = typename Lanes::Pack;
  constexpr int width = Lanes::width;
  alignas(64) static constexpr double lane[] = {0, 1, 2, 3, 4, 5, 6, 7};
  const int size = grid.size;
  const double at_peak = smaller(larger((M.centre - grid.origin) * grid.inverse_spacing, 0.0), size - 1.0);
  const int start = static_cast<int>(at_peak) / width * width;
  const double stride = width * grid.spacing * M.inverse_sigma;
  const Pack xi = M.xi((Lanes::load(lane) + static_cast<double>(start)) * grid.spacing + grid.origin);
  const Pack first = Lanes::exp(-0.5 * xi * xi);
  const Pack first_ratio = Lanes::exp(-stride * (xi + 0.5 * stride));
  const Pack factor = Lanes::exp(Pack(-stride * stride));

  Pack value = first;
  Pack ratio = first_ratio;
  Lanes::store(row + start, value);
  for (int j = start + width; j < size; j += width, ratio *= factor) Lanes::store(row + j, value *= ratio);
  value = first;
  ratio = factor / first_ratio;
  for (int j = start - width; j >= 0; j -= width, ratio *= factor) Lanes::store(row + j, value *= ratio);
}

// row = exp(-xi^2 / 2).
template <class Lanes>
KOKKOS_FORCEINLINE_FUNCTION void fill_gaussian(const Lanes& lanes, const Velocities& grid, const Maxwellian& M,
                                               double* row) {
  if constexpr (Lanes::width > 1) {
    // The recurrence starts from a pack that must not underflow: it needs the peak in or near the box, and resolved.
    const double outside = larger(std::fabs(M.centre) - grid.reach, 0.0);
    if (grid.spacing > 0 && (outside + Lanes::width * grid.spacing) * M.inverse_sigma < 16) {
      fill_gaussian_by_recurrence<Lanes>(grid, M, row);
      return;
    }
  }
  const double* v = grid.v;
  lanes.each_velocity(grid.size, [&](int j) {
    const auto xi = M.xi(Lanes::load(v + j));
    Lanes::store(row + j, Lanes::exp(-0.5 * xi * xi));
  });
}

}  // namespace rarefy::kernels
