// Sums over the velocity grid.
#pragma once

#include "kernels/gas/maxwellian.hpp"

namespace rarefy::kernels {

struct Moments {
  Conserved conserved;       // <m h>
  Conserved flux_x, flux_y;  // <v m h>, along the axes that the grid resolves

  KOKKOS_FORCEINLINE_FUNCTION Conserved flux(int axis) const { return axis == 0 ? flux_x : flux_y; }
};

// With one direction resolved, the moments are sums of w v^p h, and the others' share is in the reduced distributions.
template <int R, bool WithFlux, class Lanes, class Value>
KOKKOS_FORCEINLINE_FUNCTION Moments integrate_over_line(const Lanes& lanes, const Velocities& grid,
                                                        const Value& value) {
  using Pack = typename Lanes::Pack;
  constexpr int others = smaller(R - 1, 2);  // the distributions beside the plain one that hold a conserved quantity
  constexpr int count = WithFlux ? 2 : 1;
  constexpr int powers = count + 2;
  const int size = grid.size;
  const double* weights = grid.weights;
  const auto sums = lanes.template sum<powers + others * count>(size, [&](int j, Pack* sum) {
    Pack h[R];
    RAREFY_UNROLL
    for (int r = 0; r < R; ++r) h[r] = value(r, j);
    RAREFY_UNROLL
    for (int n = 0; n < powers; ++n) {
      const Pack weight = Lanes::load(weights + n * size + j);
      sum[n] = Lanes::fma(weight, h[plain], sum[n]);
      for (int r = 1; r <= others && n < count; ++r) {
        Pack& other = sum[powers + (r - 1) * count + n];
        other = Lanes::fma(weight, h[r], other);
      }
    }
  });
  Conserved of[2]{};
  for (int n = 0; n < count; ++n) {
    of[n] = {sums[n], sums[n + 1], 0, 0.5 * sums[n + 2]};
    if constexpr (R > transverse_energy) of[n].energy += sums[powers + n];
    if constexpr (R > tangential) of[n].y = sums[powers + count + n];
  }
  return {of[0], of[1], {}};
}

template <int R, bool WithFlux, class Lanes, class Value>
KOKKOS_FORCEINLINE_FUNCTION Moments integrate_over_plane(const Lanes& lanes, const Velocities& grid,
                                                         const Value& value) {
  using Pack = typename Lanes::Pack;
  enum : int { mass, x, y, twice_energy, xx, xy, yy, twice_energy_x, twice_energy_y };
  const double* weights = grid.weights;
  const double* along_x = grid.v(0);
  const double* along_y = grid.v(1);
  constexpr int count = 1 + (WithFlux ? twice_energy_y : twice_energy);
  const auto of = lanes.template sum<count>(grid.size, [&](int j, Pack* sum) {
    const auto add = [&](int i, const Pack& a, const Pack& b) { sum[i] = Lanes::fma(a, b, sum[i]); };
    const Pack h = value(plain, j);
    const Pack twice_across = R > transverse_energy ? 2.0 * value(transverse_energy, j) : Pack(0.0);
    const Pack w = Lanes::load(weights + j);
    const Pack vx = Lanes::load(along_x + j);
    const Pack vy = Lanes::load(along_y + j);
    const Pack hx = h * vx;
    const Pack hy = h * vy;
    const Pack he = Lanes::fma(hx, vx, Lanes::fma(hy, vy, twice_across));
    add(mass, w, h);
    add(x, w, hx);
    add(y, w, hy);
    add(twice_energy, w, he);
    if (WithFlux) {
      add(xx, w * vx, hx);
      add(xy, w * vx, hy);
      add(yy, w * vy, hy);
      add(twice_energy_x, w * vx, he);
      add(twice_energy_y, w * vy, he);
    }
  });
  Moments result{{of[mass], of[x], of[y], 0.5 * of[twice_energy]}, {}, {}};
  if constexpr (WithFlux) {
    result.flux_x = {of[x], of[xx], of[xy], 0.5 * of[twice_energy_x]};
    result.flux_y = {of[y], of[xy], of[yy], 0.5 * of[twice_energy_y]};
  }
  return result;
}

// value(r, j) gives reduced distribution r at velocity j, once for each. It may store what it computes, so a loop
// that writes g takes its moments on the way. Explicit fused multiply-adds give every caller the same bits.
template <class S, bool WithFlux = true, class Lanes, class Value>
KOKKOS_FORCEINLINE_FUNCTION Moments integrate(const Lanes& lanes, const Velocities& grid, const Value& value) {
  if constexpr (S::axes == 1) {
    return integrate_over_line<S::distributions, WithFlux>(lanes, grid, value);
  } else {
    return integrate_over_plane<S::distributions, WithFlux>(lanes, grid, value);
  }
}

template <class S, bool WithFlux = true, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Moments integrate_row(const Lanes& lanes, const Velocities& grid, const double* row) {
  const int size = grid.size;
  return integrate<S, WithFlux>(lanes, grid, [&](int r, int j) { return Lanes::load(row + r * size + j); });
}

// <m row>.
template <class S, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Conserved conserved_moments(const Lanes& lanes, const Velocities& grid, const double* row) {
  return integrate_row<S, false>(lanes, grid, row).conserved;
}

// <c c g> and <c |c|^2 g> / 2, with c = v - u. In one dimension yy is left at zero, and heat_y needs all five
// reduced distributions.
struct StressAndHeat {
  double xx, xy, yy, heat_x, heat_y;
};

template <class S, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION StressAndHeat stress_and_heat(const Lanes& lanes, const Velocities& grid,
                                                          const Maxwellian& M, const double* row) {
  using Pack = typename Lanes::Pack;
  constexpr int R = S::distributions;
  const int size = grid.size;
  const double ux = M.ux;
  const double uy = M.uy;
  const auto sums = lanes.template sum<3 + S::axes>(size, [&](int j, Pack* sum) {
    const auto g = [&](int r) { return r < R ? Lanes::load(row + r * size + j) : Pack(0.0); };
    // g weighted with c_y, with the peculiar energy across x, and with their product.
    Pack y;
    Pack across;
    Pack y_across;
    const Pack w = Lanes::load(grid.weights + j);
    if constexpr (S::axes == 2) {
      const Pack cy = Lanes::load(grid.v(1) + j) - uy;
      y = cy * g(plain);
      across = 0.5 * cy * y + g(transverse_energy);
      y_across = cy * across;
      sum[4] += w * cy * y;
    } else {
      y = g(tangential) - uy * g(plain);
      across = g(transverse_energy) - uy * (g(tangential) - 0.5 * uy * g(plain));
      y_across = g(tangential_energy) - uy * (g(tangential_square) - 0.5 * uy * g(tangential) + across);
    }
    const Pack c = Lanes::load(grid.v(0) + j) - ux;
    sum[0] += w * c * c * g(plain);
    sum[1] += w * c * y;
    sum[2] += w * c * (0.5 * c * c * g(plain) + across);
    if (S::axes == 2 || R > tangential_energy) sum[3] += w * (0.5 * c * c * y + y_across);
  });
  return {sums[0], sums[1], S::axes == 2 ? sums[2 + S::axes] : 0, sums[2], sums[3]};
}

}  // namespace rarefy::kernels
