// Sums over the velocity grid.
#pragma once

#include "kernels/gas/maxwellian.hpp"

namespace rarefy::kernels {

enum class Moment : int { conserved = 0, flux = 1 };  // <m h> or <v m h>

template <int Count>
struct Moments {
  Conserved of[Count];
};

// <v^n m h> for `Count` successive n, from that of `first`.
// value(r, j) gives reduced distribution r at velocity j, once for each. It may store what it computes, so a loop
// that writes g takes its moments on the way. Explicit fused multiply-adds give every caller the same bits.
template <int R, int Count, class Lanes, class Value>
KOKKOS_FORCEINLINE_FUNCTION Moments<Count> integrate_several(const Lanes& lanes, const Velocities& grid, Moment first,
                                                             const Value& value) {
  using Pack = typename Lanes::Pack;
  constexpr int others = smaller(R - 1, 2);  // the distributions beside the plain one that hold a conserved quantity
  constexpr int powers = Count + 2;
  const int size = grid.size;
  const double* weights = grid.weight(static_cast<int>(first));
  const auto sums = lanes.template sum<powers + others * Count>(size, [&](int j, Pack* sum) {
    Pack h[R];
    RAREFY_UNROLL
    for (int r = 0; r < R; ++r) h[r] = value(r, j);
    RAREFY_UNROLL
    for (int n = 0; n < powers; ++n) {
      const Pack weight = Lanes::load(weights + n * size + j);
      sum[n] = Lanes::fma(weight, h[plain], sum[n]);
      for (int r = 1; r <= others && n < Count; ++r) {
        Pack& other = sum[powers + (r - 1) * Count + n];
        other = Lanes::fma(weight, h[r], other);
      }
    }
  });
  Moments<Count> result{};
  for (int n = 0; n < Count; ++n) {
    result.of[n] = {sums[n], sums[n + 1], 0, 0.5 * sums[n + 2]};
    if constexpr (R > transverse_energy) result.of[n].energy += sums[powers + n];
    if constexpr (R > tangential) result.of[n].y = sums[powers + Count + n];
  }
  return result;
}

template <int R, class Lanes, class Value>
KOKKOS_FORCEINLINE_FUNCTION Conserved integrate(const Lanes& lanes, const Velocities& grid, Moment moment,
                                                const Value& value) {
  return integrate_several<R, 1>(lanes, grid, moment, value).of[0];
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
