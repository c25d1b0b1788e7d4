// Between f and its parts: f = M + eps g.
#pragma once

#include "kernels/core/scratch.hpp"
#include "kernels/gradient.hpp"
#include "kernels/projection.hpp"

namespace rarefy::kernels {

// g = (f - M) / eps at one node. The two rows may be the same. Returns <m g>.
template <int R, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Conserved take_deviation(const Lanes& lanes, const Domain& domain, const Maxwellian& M,
                                                     double knudsen, const double* f, double* gaussian, double* g) {
  const int size = domain.velocities.size;
  const double inverse = 1 / knudsen;
  fill_gaussian(lanes, domain.velocities, M, gaussian);
  return integrate<R>(lanes, domain.velocities, Moment::conserved, [&](int r, int j) {
    const auto value =
        inverse * (Lanes::load(f + r * size + j) - reduced_peak(domain.gas, M, r) * Lanes::load(gaussian + j));
    Lanes::store(g + r * size + j, value);
    return value;
  });
}

enum class Conversion {
  to_deviation,     // g from f
  to_distribution,  // f from g
  chapman_enskog    // g = -(I - Pi) v dM/dx / nu, from slopes
};

template <int R>
struct Convert {
  Domain domain;
  Conversion conversion;
  Span<const Maxwellian**> maxwellians;
  Span<const Flow**> slopes;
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
        excess = take_deviation<R>(lanes, domain, M, knudsen, &from(element, k, 0), gaussian, row);
      } else {
        lanes.each_velocity(grid.size, [&](int j) {
          for (int i = j; i < R * grid.size; i += grid.size) {
            Lanes::store(row + i, whole ? knudsen * Lanes::load(&from(element, k, i)) : typename Lanes::Pack(0.0));
          }
        });
        fill_gaussian(lanes, grid, M, gaussian);
        const auto term = whole ? reduce<R, 3>(gas, M, {{1}, {}, {}, 0}, M.peak())
                                : gradient_source<R>(gas, M, slopes(element, k), -1 / M.frequency, 1 / gas.prandtl);
        excess = add_to_row(lanes, grid, M, term, gaussian, Moment::conserved, row);
        if (whole) excess = excess - gas.conserved({M.density, M.ux, M.uy, M.temperature});
      }
      if (domain.conservative) remove_moments<R>(lanes, domain, M, gaussian, excess, row);
    });
  }
};

template <int R>
void launch(const Launch& loops, const Convert<R>& kernel) {
  static const std::string label = "rarefy::convert";
  launch_on_lanes(label, loops, kernel);
}

// <m f> or <v m g> at every node, for a state that no stage has just written.
template <int R>
struct TakeMoments {
  Domain domain;
  Moment moment;
  Distribution from;
  Field moments;

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    lanes.each_node(domain.nodes, [&](int k) {
      const Conserved sum = integrate_row<R>(lanes, domain.velocities, moment, &from(element, k, 0));
      lanes.once([&] { moments(element, k) = sum; });
    });
  }
};

template <int R>
void launch(const Launch& loops, const TakeMoments<R>& kernel) {
  static const std::string label = "rarefy::moments";
  launch_on_lanes(label, loops, kernel);
}

}  // namespace rarefy::kernels
