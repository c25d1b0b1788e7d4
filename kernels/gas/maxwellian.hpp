// M = rho / sqrt(2 pi T) exp(-xi^2 / 2), with xi = (v_x - u_x) / sqrt(T).
// Where the grid resolves v_y too, it has the like factor in eta = (v_y - u_y) / sqrt(T).
#pragma once

#include "kernels/gas/gas.hpp"
#include "kernels/gas/velocities.hpp"

namespace rarefy::kernels {

inline constexpr double root_two_pi = 2.5066282746310005024;

// A node's Maxwellian, with its square root and divisions done.
struct Maxwellian {
  double density, ux, uy, temperature;
  double centre_x, centre_y;  // of the Gaussian on the grid: u, unless the grid cannot hold that
  double sigma;               // its width: sqrt(T), likewise
  double inverse_sigma;
  double frequency;  // nu

  // The peak at unit density, with this many directions resolved.
  KOKKOS_FORCEINLINE_FUNCTION double unit_peak(int axes) const {
    const double factor = inverse_sigma * (1 / root_two_pi);
    return axes == 1 ? factor : factor * factor;
  }
  KOKKOS_FORCEINLINE_FUNCTION double peak(int axes) const { return density * unit_peak(axes); }

  template <class Pack>
  KOKKOS_FORCEINLINE_FUNCTION Pack xi(const Pack& vx) const {
    return vx * inverse_sigma - centre_x * inverse_sigma;
  }
  template <class Pack>
  KOKKOS_FORCEINLINE_FUNCTION Pack eta(const Pack& vy) const {
    return vy * inverse_sigma - centre_y * inverse_sigma;
  }
};

// A velocity of the grid, as a Maxwellian sees it. eta is zero unless the grid resolves it.
template <class Pack>
struct Peculiar {
  Pack xi, eta;
};

template <int Axes, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Peculiar<typename Lanes::Pack> peculiar(const Velocities& grid, const Maxwellian& M,
                                                                    int j) {
  return {M.xi(Lanes::load(grid.v(0) + j)), Axes == 1 ? typename Lanes::Pack(0.0) : M.eta(Lanes::load(grid.v(1) + j))};
}

KOKKOS_FORCEINLINE_FUNCTION Maxwellian maxwellian(const Primitive& w, double frequency = 1) {
  const double sigma = std::sqrt(w.temperature);
  return {w.density, w.ux, w.uy, w.temperature, w.ux, w.uy, sigma, 1 / sigma, frequency};
}

// The nearest Maxwellian that covers three grid points along each axis, so that its Gram matrix can be inverted.
// It differs from the true one only in gas that the grid misses by a percent or more, which the guards report.
template <int Axes>
KOKKOS_FORCEINLINE_FUNCTION Maxwellian held_on_grid(const Velocities& grid, const Primitive& w, double frequency) {
  const auto held = [&](double u) { return smaller(larger(u, -grid.reach), grid.reach); };
  const double x = held(w.ux);
  const double y = Axes == 1 ? w.uy : held(w.uy);
  const double offset = Axes == 1 ? std::fabs(x) : larger(std::fabs(x), std::fabs(y));
  const double least = grid.narrowest[0] + (grid.spacing > 0 ? 0 : grid.narrowest[1] * std::sqrt(offset));
  const double sigma = larger(std::sqrt(w.temperature), least);
  return {w.density, w.ux, w.uy, w.temperature, x, y, sigma, 1 / sigma, frequency};
}

// On a uniform line each pack of the Gaussian is the one before times a ratio, which itself changes by a constant
// factor. Walking outwards from the peak, a cold gas's tails underflow to zero and harm nothing.
template <class Lanes>
void fill_gaussian_by_recurrence(const Velocities& grid, const Maxwellian& M, double* row) {
  using Pack = typename Lanes::Pack;
  constexpr int width = Lanes::width;
  alignas(64) static constexpr double lane[] = {0, 1, 2, 3, 4, 5, 6, 7};
  const int size = grid.size;
  const double at_peak = smaller(larger((M.centre_x - grid.origin) * grid.inverse_spacing, 0.0), size - 1.0);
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

// row = exp(-(xi^2 + eta^2) / 2).
template <int Axes, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION void fill_gaussian(const Lanes& lanes, const Velocities& grid, const Maxwellian& M,
                                               double* row) {
  if constexpr (Axes == 1 && Lanes::width > 1) {
    // The recurrence starts from a pack that must not underflow: it needs the peak in or near the box, and resolved.
    const double outside = larger(std::fabs(M.centre_x) - grid.reach, 0.0);
    if (grid.spacing > 0 && (outside + Lanes::width * grid.spacing) * M.inverse_sigma < 16) {
      fill_gaussian_by_recurrence<Lanes>(grid, M, row);
      return;
    }
  }
  lanes.each_velocity(grid.size, [&, grid, M](int j) {
    const auto c = peculiar<Axes, Lanes>(grid, M, j);
    Lanes::store(row + j, Lanes::exp(-0.5 * (Axes == 1 ? c.xi * c.xi : c.xi * c.xi + c.eta * c.eta)));
  });
}

}  // namespace rarefy::kernels
