// Between f and its parts: f = M + eps g.
#pragma once

#include "kernels/gradient.hpp"
#include "kernels/projection.hpp"
#include "kernels/stage/scratch.hpp"

namespace rarefy::kernels {

// g = (f - M) / eps at one node. The two rows may be the same. Returns the moments of g.
template <class S, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Moments take_deviation(const Lanes& lanes, const Domain& domain, const Maxwellian& M,
                                                   double knudsen, const double* f, double* gaussian, double* g) {
  const int size = domain.velocities.size;
  const double inverse = 1 / knudsen;
  fill_gaussian<S::axes>(lanes, domain.velocities, M, gaussian);
  return integrate<S>(lanes, domain.velocities, [&](int r, int j) {
    const auto value =
        inverse * (Lanes::load(f + r * size + j) - reduced_peak<S::axes>(domain.gas, M, r) * Lanes::load(gaussian + j));
    Lanes::store(g + r * size + j, value);
    return value;
  });
}

enum class Conversion {
  to_deviation,     // g from f
  to_distribution,  // f from g
  without_moments,  // g, in place
  chapman_enskog    // g = -(I - Pi) v . grad M / nu, from slopes
};

template <class S>
struct Convert {
  Domain domain;
  Conversion conversion;
  Span<const Maxwellian**> maxwellians;
  Span<const FlowGradient**> slopes;
  Distribution from, to;

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    const Gas& gas = domain.gas;
    const Velocities& grid = domain.velocities;
    lanes.each_node(domain.nodes, [&](int k) {
      const Maxwellian M = maxwellians(element, k);
      const double knudsen = domain.knudsen(element, k);
      double* gaussian = lanes.scratch + k * grid.size;
      double* row = &to(element, k, 0);
      const bool whole = conversion == Conversion::to_distribution;
      Conserved excess{};
      if (conversion == Conversion::to_deviation) {
        excess = take_deviation<S>(lanes, domain, M, knudsen, &from(element, k, 0), gaussian, row).conserved;
      } else if (conversion == Conversion::without_moments) {
        fill_gaussian<S::axes>(lanes, grid, M, gaussian);
        excess = conserved_moments<S>(lanes, grid, row);
      } else {
        lanes.each_velocity(grid.size, [&](int j) {
          for (int i = j; i < S::distributions * grid.size; i += grid.size) {
            Lanes::store(row + i, whole ? knudsen * Lanes::load(&from(element, k, i)) : typename Lanes::Pack(0.0));
          }
        });
        fill_gaussian<S::axes>(lanes, grid, M, gaussian);
        const auto term = whole ? reduce<S, 3>(gas, M, {{1}, {}, {}, 0, 0}, M.peak(S::axes))
                                : gradient_source<S>(gas, M, slopes(element, k), -1 / M.frequency, 1 / gas.prandtl);
        excess = add_to_row(lanes, grid, M, term, gaussian, row).conserved;
        if (whole) excess = excess - gas.conserved({M.density, M.ux, M.uy, M.temperature});
      }
      if (domain.conservative) remove_moments<S>(lanes, domain, M, gaussian, excess, row);
    });
  }
};

template <class S>
void launch(const Launch& loops, const Convert<S>& kernel) {
  static const std::string label = "rarefy::convert";
  launch_on_lanes(label, loops, kernel);
}

// <m f> or <v m g> at every node, for a state that no stage has just written.
template <class S>
struct TakeMoments {
  Domain domain;
  Distribution from;
  Field conserved;  // one of these two is empty
  Fluxes fluxes;

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    lanes.each_node(domain.nodes, [&](int k) {
      const Moments moments = integrate_row<S>(lanes, domain.velocities, &from(element, k, 0));
      lanes.once([&] {
        if (conserved.size() > 0) conserved(element, k) = moments.conserved;
        for (int axis = 0; axis < fluxes.extent_int(0); ++axis) fluxes(axis, element, k) = moments.flux(axis);
      });
    });
  }
};

template <class S>
void launch(const Launch& loops, const TakeMoments<S>& kernel) {
  static const std::string label = "rarefy::moments";
  launch_on_lanes(label, loops, kernel);
}

}  // namespace rarefy::kernels
