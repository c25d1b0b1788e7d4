// The scaling limiter of Zhang and Shu for f itself, velocity by velocity; and the measure of how negative f is.
#pragma once

#include "kernels/backend/launch.hpp"
#include "kernels/dg/domain.hpp"
#include "kernels/gas/moments.hpp"

namespace rarefy::kernels {

// Shrinks each velocity's polynomial towards its mean until it is positive at the nodes and faces.
template <int Axes>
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
      const auto weigh = [&](int r, const Line& line, const double* weights) {
        return combine(domain.order, weights,
                       [&](int m) { return Lanes::load(&f(element, line.node(m), r * size + j)); });
      };
      const auto mean_of = [&](int r) {
        return domain.mean<Axes>(element, [&](int k) { return Lanes::load(&f(element, k, r * size + j)); });
      };
      Pack cut(0.0);
      for (int r = plain; r < smaller<int>(distributions, tangential); ++r) {  // the others have either sign
        Pack lowest = Lanes::load(&f(element, 0, r * size + j));
        for (int k = 1; k < nodes; ++k) lowest = Lanes::min(lowest, Lanes::load(&f(element, k, r * size + j)));
        domain.each_line<Axes>(element, [&](const Line& line) {
          lowest =
              Lanes::min(lowest, Lanes::min(weigh(r, line, basis.trace[left]), weigh(r, line, basis.trace[right])));
        });
        cut = Lanes::max(cut, -lowest / Lanes::max(mean_of(r) - lowest, Pack(1e-300)));
      }
      cut = Lanes::min(cut, Pack(1.0));
      for (int r = 0; r < distributions; ++r) {
        const Pack mean = mean_of(r);
        for (int k = 0; k < nodes; ++k) {
          double* at = &f(element, k, r * size + j);
          Lanes::store(at, Lanes::load(at) + cut * (mean - Lanes::load(at)));
        }
      }
    });
    if (domain.gas.thin_density > 0) lanes.each_node(nodes, [&](int k) { clip_if_thin(lanes, &f(element, k, 0)); });
  }

  // What is still negative would outweigh the next, yet thinner gas. So it goes, and the rest keeps the node's mass.
  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void clip_if_thin(const Lanes& lanes, double* row) const {
    using Pack = typename Lanes::Pack;
    const Velocities& grid = domain.velocities;
    const auto density = lanes.template sum<2>(grid.size, [&](int j, Pack* sum) {
      const Pack mass = Lanes::load(grid.weights + j) * Lanes::load(row + j);
      sum[0] += mass;
      sum[1] += Lanes::max(mass, Pack(0.0));
    });
    if (!(density[0] < domain.gas.thin_density && density[1] > 0)) return;
    const double keep = density[0] > 0 ? density[0] / density[1] : 1;
    lanes.each_velocity(grid.size, [&](int j) {
      const Pack plain_f = Lanes::load(row + j);
      for (int r = 0; r < domain.gas.distributions; ++r) {
        double* at = row + r * grid.size + j;
        const Pack value = keep * (r < tangential ? Lanes::max(Lanes::load(at), Pack(0.0)) : Lanes::load(at));
        Lanes::store(at, Lanes::where_positive(
                             plain_f, [&] { return value; }, [] { return Pack(0.0); }));
      }
    });
  }
};

template <int Axes>
void launch(const Launch& loops, const LimitDistribution<Axes>& kernel) {
  static const std::string label = "rarefy::limit_distribution";
  launch_on_lanes(label, loops, kernel);
}

// The share of the pressure that the negative part of f = M + eps g holds.
// Only a heat flux or stress that is large for the gas is worth the look.
template <int Axes, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION double negative_share(const Lanes& lanes, const Velocities& grid, const Maxwellian& M,
                                                  double knudsen, const Moments& of_g, const double* gaussian,
                                                  const double* g) {
  using Pack = typename Lanes::Pack;
  const double pressure = M.density * M.temperature;
  double departure = 0;
  for (int axis = 0; axis < Axes; ++axis) {
    const Conserved flux = of_g.flux(axis);
    const double heat = flux.energy - M.ux * flux.x - M.uy * flux.y;
    departure = larger(departure, std::fabs(heat) * M.inverse_sigma + std::fabs(turned(flux, axis).x));
  }
  if (knudsen * departure < 0.1 * pressure) return 0;
  const auto negative = lanes.template sum<1>(grid.size, [&](int j, Pack* sum) {
    const Pack cx = Lanes::load(grid.v(0) + j) - M.ux;
    const Pack cy = Axes == 1 ? cx : Lanes::load(grid.v(1) + j) - M.uy;
    const Pack square = Lanes::max(cx * cx, cy * cy);
    const Pack f = M.peak(Axes) * Lanes::load(gaussian + j) + knudsen * Lanes::load(g + j);
    sum[0] -= Lanes::load(grid.weights + j) * (square + M.temperature) * Lanes::min(f, Pack(0.0));
  });
  return negative[0] / pressure;
}

}  // namespace rarefy::kernels
