// The scaling limiter of Zhang and Shu for f itself, velocity by velocity; and the measure of how negative f is.
#pragma once

#include "kernels/core/domain.hpp"
#include "kernels/core/launch.hpp"
#include "kernels/gas/moments.hpp"

namespace rarefy::kernels {

// Shrinks each velocity's polynomial towards its mean until it is positive at the nodes and faces.
struct LimitDistribution {
  Domain domain;
  Distribution f;

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    using Pack = typename Lanes::Pack;
    const Basis& basis = *domain.basis;
    const int size = domain.velocities.size;
    const int nodes = domain.nodes;
    const int distributions = domain.gas.distributions;
    lanes.each_velocity_of_element(0, size, [&](int j) {
      const auto weigh = [&](int r, const double* weights) {
        return combine(nodes, weights, [&](int m) { return Lanes::load(&f(element, m, r * size + j)); });
      };
      Pack cut(0.0);
      for (int r = plain; r < smaller<int>(distributions, tangential); ++r) {  // the others have either sign
        Pack lowest = Lanes::min(weigh(r, basis.trace[left]), weigh(r, basis.trace[right]));
        for (int k = 0; k < nodes; ++k) lowest = Lanes::min(lowest, Lanes::load(&f(element, k, r * size + j)));
        cut = Lanes::max(cut, -lowest / Lanes::max(weigh(r, basis.weight) - lowest, Pack(1e-300)));
      }
      cut = Lanes::min(cut, Pack(1.0));
      for (int r = 0; r < distributions; ++r) {
        const Pack mean = weigh(r, basis.weight);
        for (int k = 0; k < nodes; ++k) {
          double* at = &f(element, k, r * size + j);
          Lanes::store(at, Lanes::load(at) + cut * (mean - Lanes::load(at)));
        }
      }
    });
  }
};

inline void launch(const Launch& loops, const LimitDistribution& kernel) {
  static const std::string label = "rarefy::limit_distribution";
  launch_on_lanes(label, loops, kernel);
}

// The share of the pressure that the negative part of f = M + eps g holds. `flux` is <v m g>.
// Only a heat flux or stress that is large for the gas is worth the look.
template <class Lanes>
KOKKOS_FORCEINLINE_FUNCTION double negative_share(const Lanes& lanes, const Velocities& grid, const Maxwellian& M,
                                                  double knudsen, const Conserved& flux, const double* gaussian,
                                                  const double* g) {
  using Pack = typename Lanes::Pack;
  const double pressure = M.density * M.temperature;
  const double heat = flux.energy - M.ux * flux.x - M.uy * flux.y;
  if (knudsen * (std::fabs(heat) * M.inverse_sigma + std::fabs(flux.x)) < 0.1 * pressure) return 0;
  const auto negative = lanes.template sum<1>(grid.size, [&](int j, Pack* sum) {
    const Pack c = Lanes::load(grid.v + j) - M.ux;
    const Pack f = M.peak() * Lanes::load(gaussian + j) + knudsen * Lanes::load(g + j);
    sum[0] -= Lanes::load(grid.weights + j) * (c * c + M.temperature) * Lanes::min(f, Pack(0.0));
  });
  return negative[0] / pressure;
}

}  // namespace rarefy::kernels
