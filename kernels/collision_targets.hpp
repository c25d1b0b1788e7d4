// Shakhov's and the ES-BGK model relax f to a target G that differs from M through the heat flux or the stress of g:
//   g = g_bgk + theta (G - M) / eps,   where theta is the share of the stage's relaxation.
// That moment of this equation closes on itself, so the stage needs no iteration.
#pragma once

#include "kernels/projection.hpp"

namespace rarefy::kernels {

// g += weight (G - M) / eps, where G is the target of the new g if `closure` is the weight, or of the old one if it is
// 0.
struct TargetShare {
  double weight, closure, knudsen;
};

// G - M = (1 - Pr) c . q (c^2 / T - d - 2) M / ((d + 2) p T), whose own heat flux is (1 - Pr) q.
template <int R, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Conserved add_shakhov_target(const Lanes& lanes, const Domain& domain, const Maxwellian& M,
                                                         const TargetShare& share, const double* gaussian,
                                                         Moment moment, double* g) {
  const Gas& gas = domain.gas;
  const StressAndHeat before = stress_and_heat<R>(lanes, domain.velocities, M, g);
  const double kept = 1 - gas.prandtl;
  const double scale = M.inverse_sigma * M.inverse_sigma;
  const double amplitude =
      share.weight * kept * scale * scale / ((1 - share.closure * kept) * (gas.dimensions + 2) * root_two_pi);
  const double qx = before.heat_x;
  const double qy = before.heat_y;
  const auto target = reduce<R, 3>(gas, M, {{0, -3 * qx, 0, qx}, {-3 * qy, 0, qy}, {0, 2 * qx}, 2 * qy}, amplitude);
  return add_to_row(lanes, domain.velocities, M, target, gaussian, moment, g);
}

// G is the Gaussian of covariance T I + (1 - 1 / Pr) stress / rho.
template <int R, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Conserved add_es_bgk_target(const Lanes& lanes, const Domain& domain, const Maxwellian& M,
                                                        const TargetShare& share, const double* gaussian,
                                                        double* spare_row, Moment moment, double* g) {
  using Pack = typename Lanes::Pack;
  const Gas& gas = domain.gas;
  const Velocities& grid = domain.velocities;
  const StressAndHeat before = stress_and_heat<R>(lanes, grid, M, g);
  const double b = 1 - 1 / gas.prandtl;
  const double per_stress = b * share.knudsen / ((1 - share.closure * b) * M.density);
  const double T = M.sigma * M.sigma;
  // Only an f that has gone negative can reach this floor.
  const double xx = larger(T + (R > transverse_energy ? per_stress * before.xx : 0), 0.01 * T);
  const double xy = per_stress * before.xy;
  const Maxwellian G = maxwellian({M.density, M.centre, M.uy, xx});
  fill_gaussian(lanes, grid, G, spare_row);

  // Given v_x, the tangential velocity has the mean u_y + tilt xi, and the rest of the thermal energy.
  const double tilt = xy * G.inverse_sigma;
  const double thermal = 0.5 * (gas.dimensions * T - xx - tilt * tilt);
  const double scale = share.weight / share.knudsen;
  const double peak = scale * G.peak();
  double equilibrium[R];
  for (int r = 0; r < R; ++r) equilibrium[r] = scale * reduced_peak(gas, M, r);
  const int size = grid.size;
  return integrate<R>(lanes, grid, moment, [&](int r, int j) {
    const Pack mean = M.uy + tilt * G.xi(Lanes::load(grid.v + j));
    Pack target = peak * Lanes::load(spare_row + j);
    if (r == transverse_energy) target *= 0.5 * mean * mean + thermal;
    if (r == tangential) target *= mean;
    const Pack sum = Lanes::load(g + r * size + j) + (target - equilibrium[r] * Lanes::load(gaussian + j));
    Lanes::store(g + r * size + j, sum);
    return sum;
  });
}

// Updates g's moments too. For BGK, G is M.
template <int R, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION void add_collision_target(const Lanes& lanes, const Domain& domain, const Maxwellian& M,
                                                      const TargetShare& share, const double* gaussian,
                                                      double* spare_row, Moment moment, double* g, Conserved& moments) {
  if (domain.gas.collisions == Collisions::shakhov) {
    moments = add_shakhov_target<R>(lanes, domain, M, share, gaussian, moment, g);
  } else if (domain.gas.collisions == Collisions::es_bgk) {
    moments = add_es_bgk_target<R>(lanes, domain, M, share, gaussian, spare_row, moment, g);
  }
}

}  // namespace rarefy::kernels
