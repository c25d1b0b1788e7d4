// Sums over the velocity grid.
#pragma once

#include "kernels/gas/maxwellian.hpp"

namespace rarefy::kernels {

enum class Moment : int { conserved = 0, flux = 1 };  // <m h> or <v m h>

// value(r, j) gives reduced distribution r at velocity j, once for each. It may store what it computes, so a loop
// that writes g takes its moments on the way. Explicit fused multiply-adds give every caller the same bits.
template <int R, class Lanes, class Value>
KOKKOS_FORCEINLINE_FUNCTION Conserved integrate(const Lanes& lanes, const Velocities& grid, Moment moment,
                                                const Value& value) {
  using Pack = typename Lanes::Pack;
  constexpr int count = R > tangential ? 5 : R + 2;
  const double* w = grid.weight(static_cast<int>(moment));
  const double* wv = w + grid.size;
  const double* wvv = wv + grid.size;
  const auto sums = lanes.template sum<count>(grid.size, [&](int j, Pack* sum) {
    Pack h[R];
    RAREFY_UNROLL
    for (int r = 0; r < R; ++r) h[r] = value(r, j);
    const Pack weight = Lanes::load(w + j);
    sum[0] = Lanes::fma(weight, h[plain], sum[0]);
    sum[1] = Lanes::fma(Lanes::load(wv + j), h[plain], sum[1]);
    sum[2] = Lanes::fma(Lanes::load(wvv + j), h[plain], sum[2]);
    if constexpr (R > transverse_energy) sum[3] = Lanes::fma(weight, h[transverse_energy], sum[3]);
    if constexpr (R > tangential) sum[4] = Lanes::fma(weight, h[tangential], sum[4]);
  });
  Conserved result{sums[0], sums[1], 0, 0.5 * sums[2]};
  if constexpr (R > transverse_energy) result.energy += sums[3];
  if constexpr (R > tangential) result.y = sums[4];
  return result;
}

template <int R, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Conserved integrate_row(const Lanes& lanes, const Velocities& grid, Moment moment,
                                                    const double* row) {
  const int size = grid.size;
  return integrate<R>(lanes, grid, moment, [&](int r, int j) { return Lanes::load(row + r * size + j); });
}

// <c_x c g> and <c |c|^2 g> / 2, with c = v - u. The heat flux along y needs all five reduced distributions.
struct StressAndHeat {
  double xx, xy, heat_x, heat_y;
};

template <int R, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION StressAndHeat stress_and_heat(const Lanes& lanes, const Velocities& grid,
                                                          const Maxwellian& M, const double* row) {
  using Pack = typename Lanes::Pack;
  const int size = grid.size;
  const double ux = M.ux;
  const double uy = M.uy;
  const auto sums = lanes.template sum<4>(size, [&](int j, Pack* sum) {
    const auto g = [&](int r) { return r < R ? Lanes::load(row + r * size + j) : Pack(0.0); };
    const Pack w = Lanes::load(grid.weights + j);
    const Pack c = Lanes::load(grid.v + j) - ux;
    const Pack along_y = g(tangential) - uy * g(plain);
    const Pack across = g(transverse_energy) - uy * (g(tangential) - 0.5 * uy * g(plain));
    sum[0] += w * c * c * g(plain);
    sum[1] += w * c * along_y;
    sum[2] += w * c * (0.5 * c * c * g(plain) + across);
    if constexpr (R > tangential_energy) {
      const Pack transverse = g(tangential_energy) - uy * (g(tangential_square) - 0.5 * uy * g(tangential) + across);
      sum[3] += w * (0.5 * c * c * along_y + transverse);
    }
  });
  return {sums[0], sums[1], sums[2], sums[3]};
}

}  // namespace rarefy::kernels
