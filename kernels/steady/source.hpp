// The source of a sweep: the collision target G of the present moments, and under a force what the last f adds,
//   S = G + (inertia (f - G) - a . grad_v f) / rate.
#pragma once

#include "kernels/sources/collision_targets.hpp"
#include "kernels/steady/nodes.hpp"

namespace rarefy::kernels {

// The moments by which the grid stands for U. They are the grid's own sums of M, so that a gas in equilibrium with a
// wall has exactly that wall's temperature. Where the grid misses M badly, they are U itself.
KOKKOS_FORCEINLINE_FUNCTION Conserved moments_on_grid(const Conserved& U, const Conserved& of_maxwellian) {
  const Conserved error = of_maxwellian - U;
  const double miss = std::fabs(error.mass) / U.mass + std::fabs(error.energy) / internal_energy(U);
  return U + smaller(larger(2 - 100 * miss, 0.0), 1.0) * error;
}

struct SourceArrays {
  Domain domain;
  Span<const SweepInput**> input;
  Distribution f;       // g, which becomes f; or empty, if the sweep reads none of the last f
  Distribution source;  // may be empty too
  Field on_grid;        // moments_on_grid
};

template <class S>
struct SweepSource : SourceArrays {
  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    lanes.each_node(domain.nodes, [&](int k) { fill(lanes, element, k); });
  }

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void fill(const Lanes& lanes, int element, int k) const {
    const Gas& gas = domain.gas;
    const Velocities grid = domain.velocities;
    const SweepInput& in = input(element, k);
    const Maxwellian M = held_on_grid<S::axes>(grid, gas.primitive(in.U), 1);
    double* gaussian = lanes.scratch + 2 * k * grid.size;
    double* last = f.size() > 0 ? &f(element, k, 0) : nullptr;
    double* row = source.size() > 0 ? &source(element, k, 0) : nullptr;
    const double knudsen = domain.knudsen(element, k);

    fill_gaussian<S::axes>(lanes, grid, M, gaussian);
    double peaks[S::distributions];
    for (int r = 0; r < S::distributions; ++r) peaks[r] = reduced_peak<S::axes>(gas, M, r);
    Moments moments = integrate<S, false>(lanes, grid, [&](int r, int j) {
      const int i = r * grid.size + j;
      const auto value = peaks[r] * Lanes::load(gaussian + j);
      if (row != nullptr) Lanes::store(row + i, value);
      if (last != nullptr) Lanes::store(last + i, value + knudsen * Lanes::load(last + i));
      return value;
    });
    const Conserved held = moments_on_grid(in.U, moments.conserved);
    lanes.once([&] { on_grid(element, k) = held; });
    if (row == nullptr) return;

    add_collision_target<S>(lanes, domain, M, {1, 0, 1}, in.closure, gaussian, gaussian + grid.size, row, moments);
    if (gas.has_force()) moments.conserved = add_last_distribution(lanes, in, last, row);
    const Conserved excess = moments.conserved - held - 1 / in.rate * (gas.forcing(held) - in.sink);
    if (excess.mass != 0 || excess.x != 0 || excess.y != 0 || excess.energy != 0)
      remove_moments<S>(lanes, domain, M, gaussian, excess, row);
  }

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION Conserved add_last_distribution(const Lanes& lanes, const SweepInput& in,
                                                              const double* last, double* row) const {
    const int size = domain.velocities.size;
    const double share = in.inertia / in.rate;
    lanes.each_velocity(size, [&](int j) {
      for (int i = j; i < S::distributions * size; i += size)
        Lanes::store(row + i, (1 - share) * Lanes::load(row + i) + share * Lanes::load(last + i));
    });
    add_body_force<S>(lanes, domain, -1 / in.rate, last, row);
    return conserved_moments<S>(lanes, domain.velocities, row);
  }
};

template <class S>
void launch(const Launch& loops, const SweepSource<S>& kernel) {
  static const std::string label = "rarefy::sweep_source";
  launch_on_lanes(label, loops, kernel);
}

}  // namespace rarefy::kernels
