// The scaling limiter of Zhang and Shu for f itself, velocity by velocity; and the measure of how negative f is.
#pragma once

#include "kernels/backend/launch.hpp"
#include "kernels/dg/domain.hpp"
#include "kernels/gas/moments.hpp"

namespace rarefy::kernels {

// Shrinks each velocity's polynomial towards its mean until it is positive at the nodes and faces.
template <int Axes>
struct LimitDistribution {
  static constexpr const char* label = "rarefy::limit_distribution";
  Domain domain;
  Span<double***> f;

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
      for (int r = 0; r < distributions; ++r) {
        if (!is_positive(domain.gas.kind(r))) continue;
        Pack lowest = Lanes::load(&f(element, 0, r * size + j));
        for (int k = 1; k < nodes; ++k) lowest = smaller(lowest, Lanes::load(&f(element, k, r * size + j)));
        domain.each_line<Axes>(element, [&](const Line& line) {
          lowest = smaller(lowest, smaller(weigh(r, line, basis.trace[left]), weigh(r, line, basis.trace[right])));
        });
        cut = larger(cut, -lowest / larger(mean_of(r) - lowest, Pack(1e-300)));
      }
      cut = smaller(cut, Pack(1.0));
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
      const Pack mass = Lanes::load(grid.weights() + j) * Lanes::load(row + j);
      sum[0] += mass;
      sum[1] += larger(mass, Pack(0.0));
    });
    if (!(density[0] < domain.gas.thin_density && density[1] > 0)) return;
    const double keep = density[0] > 0 ? density[0] / density[1] : 1;
    lanes.each_velocity(grid.size, [&](int j) {
      const Pack plain_f = Lanes::load(row + j);
      for (int r = 0; r < domain.gas.distributions; ++r) {
        double* at = row + r * grid.size + j;
        const Pack value =
            keep * (is_positive(domain.gas.kind(r)) ? larger(Lanes::load(at), Pack(0.0)) : Lanes::load(at));
        Lanes::store(at, Lanes::where_positive(
                             plain_f, [&] { return value; }, [] { return Pack(0.0); }));
      }
    });
  }
};

// In these two, M is divided by eps, so that f is M + g.
// Only a heat flux or stress that is large for the gas is worth a look at f. This is positive for such a one.
template <int Axes, class N>
KOKKOS_FORCEINLINE_FUNCTION N strain_beyond_safe(const MaxwellianOf<N>& M, const MomentsOf<N>& of_g) {
  N strain(0);
  for (int axis = 0; axis < Axes; ++axis) {
    const ConservedOf<N>& flux = of_g.flux[axis];
    const N heat = flux.energy - dot(M.u, flux.momentum);
    strain = larger(strain, absolute(heat) * M.inverse_sigma + absolute(flux.momentum[axis]));
  }
  return strain - N(0.1) * M.density * M.temperature;
}

// The share of the pressure that the negative part of f holds, for one lane of M.
template <class S, class Lanes, class N, class Real>
KOKKOS_FORCEINLINE_FUNCTION Real negative_share(const Lanes& lanes, const Velocities& grid, const MaxwellianOf<N>& M,
                                                int lane, const Product<S::axes, Lanes>& gaussian, const Real* g) {
  using Pack = typename Lanes::Pack;
  const N peaks = M.peak(S::resolved);
  const Real peak = lane_of(peaks, lane);
  const Real temperature = lane_of(M.temperature, lane);
  const auto negative = lanes.template sum<1>(grid.size, [&](int j, Pack* sum) {
    Pack square(0);  // the largest of a peculiar velocity's components
    each_axis<S::axes>([&](int axis) {
      const Pack c = Lanes::load(grid.v<Real>(axis) + j) - lane_of(M.u[axis], lane);
      square = larger(square, c * c);
    });
    const Pack f = peak * gaussian(j) + Lanes::load(g + j);
    sum[0] -= Lanes::load(grid.weights<Real>() + j) * (square + temperature) * smaller(f, Pack(0));
  });
  return negative[0] / (lane_of(M.density, lane) * temperature);
}

}  // namespace rarefy::kernels
