// Shakhov's and the ES-BGK model relax f to a target G that differs from M through the heat flux or the stress of g:
//   g = g_bgk + theta (G - M) / eps,   where theta is the share of the stage's relaxation.
// That moment of this equation closes on itself, so the stage needs no iteration.
#pragma once

#include "kernels/projection.hpp"

namespace rarefy::kernels {

// No other model carries all five reduced distributions. Their kernel needs to know, or it spills registers on a GPU.
template <class S>
constexpr bool is_always_shakhov = S::distributions > tangential_energy;

// g += weight (G - M) / eps, where G is the target of the new g if `closure` is the weight, and of the old if 0.
struct TargetShare {
  double weight, closure, knudsen;
};

// G - M = (1 - Pr) c . q (c^2 / T - d - 2) M / ((d + 2) p T), whose own heat flux is (1 - Pr) q.
template <class S, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Moments add_shakhov_target(const Lanes& lanes, const Domain& domain, const Maxwellian& M,
                                                       const TargetShare& share, const StressAndHeat& before,
                                                       const double* gaussian, double* g) {
  const Gas& gas = domain.gas;
  const double kept = 1 - gas.prandtl;
  const double scale = M.inverse_sigma * M.inverse_sigma * M.inverse_sigma * M.unit_peak(S::axes);
  const double amplitude = share.weight * kept * scale / ((1 - share.closure * kept) * (gas.dimensions + 2));
  const double qx = before.heat_x;
  const double qy = before.heat_y;
  const auto target = reduce<S, 3>(gas, M, {{0, -3 * qx, 0, qx}, {-3 * qy, 0, qy}, {0, 2 * qx}, 2 * qy, 0}, amplitude);
  return add_to_row(lanes, domain.velocities, M, target, gaussian, g);
}

// G is the Gaussian of covariance T I + (1 - 1 / Pr) stress / rho.
template <class S, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Moments add_es_bgk_target(const Lanes& lanes, const Domain& domain, const Maxwellian& M,
                                                      const TargetShare& share, const StressAndHeat& before,
                                                      const double* gaussian, double* spare_row, double* g) {
  using Pack = typename Lanes::Pack;
  const Gas& gas = domain.gas;
  const Velocities& grid = domain.velocities;
  const double b = 1 - 1 / gas.prandtl;
  const double per_stress = b * share.knudsen / ((1 - share.closure * b) * M.density);
  const double T = M.sigma * M.sigma;
  // Only an f that has gone negative can reach this floor.
  const double least = 0.01 * T;
  constexpr bool has_stress = S::axes > 1 || S::distributions > transverse_energy;
  const double xx = larger(T + (has_stress ? per_stress * before.xx : 0), least);
  const Maxwellian G = maxwellian({M.density, M.centre_x, M.centre_y, xx});

  // Given v_x, v_y has the mean u_y + tilt xi. The directions that are integrated out hold the rest of the energy.
  const double tilt = per_stress * before.xy * G.inverse_sigma;
  const auto mean_y = [&](int j) { return M.centre_y + tilt * G.xi(Lanes::load(grid.v(0) + j)); };
  const double scale = share.weight / share.knudsen;
  double thermal = 0.5 * (gas.dimensions * T - xx - tilt * tilt);
  double peak = scale * G.peak(1);
  if (S::axes == 1) {
    fill_gaussian<1>(lanes, grid, G, spare_row);
  } else {
    const double variance = larger(T + per_stress * before.yy - tilt * tilt, least);
    const double inverse_width = 1 / std::sqrt(variance);
    thermal -= 0.5 * variance;
    peak *= inverse_width * (1 / root_two_pi);
    lanes.each_velocity(grid.size, [&](int j) {
      const Pack xi = G.xi(Lanes::load(grid.v(0) + j));
      const Pack eta = (Lanes::load(grid.v(1) + j) - mean_y(j)) * inverse_width;
      Lanes::store(spare_row + j, Lanes::exp(-0.5 * (xi * xi + eta * eta)));
    });
  }

  double equilibrium[S::distributions];
  for (int r = 0; r < S::distributions; ++r) equilibrium[r] = scale * reduced_peak<S::axes>(gas, M, r);
  const int size = grid.size;
  return integrate<S>(lanes, grid, [&](int r, int j) {
    const Pack mean = S::axes == 1 ? mean_y(j) : Pack(0.0);
    Pack target = peak * Lanes::load(spare_row + j);
    if (r == transverse_energy) target *= 0.5 * mean * mean + thermal;
    if (r == tangential) target *= mean;
    const Pack sum = Lanes::load(g + r * size + j) + (target - equilibrium[r] * Lanes::load(gaussian + j));
    Lanes::store(g + r * size + j, sum);
    return sum;
  });
}

// For a given stress and heat flux. Updates the row's moments too. For BGK, G is M.
template <class S, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION void add_collision_target(const Lanes& lanes, const Domain& domain, const Maxwellian& M,
                                                      const TargetShare& share, const StressAndHeat& of,
                                                      const double* gaussian, double* spare_row, double* row,
                                                      Moments& moments) {
  if (is_always_shakhov<S> || domain.gas.collisions == Collisions::shakhov) {
    moments = add_shakhov_target<S>(lanes, domain, M, share, of, gaussian, row);
  } else if (domain.gas.collisions == Collisions::es_bgk) {
    moments = add_es_bgk_target<S>(lanes, domain, M, share, of, gaussian, spare_row, row);
  }
}

// For those of g itself.
template <class S, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION void add_collision_target(const Lanes& lanes, const Domain& domain, const Maxwellian& M,
                                                      const TargetShare& share, const double* gaussian,
                                                      double* spare_row, double* g, Moments& moments) {
  if (!is_always_shakhov<S> && domain.gas.collisions == Collisions::bgk) return;
  const StressAndHeat before = stress_and_heat<S>(lanes, domain.velocities, M, g);
  add_collision_target<S>(lanes, domain, M, share, before, gaussian, spare_row, g, moments);
}

}  // namespace rarefy::kernels
