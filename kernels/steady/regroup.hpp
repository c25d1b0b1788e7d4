// Between a vector of the steady solver and a change of f as a whole, which is what a sweep in two dimensions takes.
#pragma once

#include "kernels/projection.hpp"
#include "kernels/steady/unknowns.hpp"

namespace rarefy::kernels {

enum class Regrouping {
  merge,  // the residual of U joins that of g, as a row in the gas's own units
  split   // a row's moments are added to U, and the rest is g
};

template <class S>
struct Regroup {
  Unknowns unknowns;
  const Maxwellian* maxwellians;
  Regrouping regrouping;
  Vector vector;
  Conserved* stray;  // (node): the moments that the residual asks of g itself. Merging notes them for the split

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    const Domain& domain = unknowns.domain;
    const Velocities& grid = domain.velocities;
    lanes.each_node(domain.nodes, [&](int k) {
      const int node = element * domain.nodes + k;
      const Maxwellian M = maxwellians[node];
      const double crossing = unknowns.crossing_time(node);
      double* row = unknowns.at(vector, node);
      double* gaussian = lanes.scratch + k * grid.size;
      const auto rescale = [&](bool to_gas_units) {
        for (int r = 0; r < S::distributions; ++r) {
          const double factor = to_gas_units ? unknowns.unit_of_f[r] : 1 / unknowns.unit_of_f[r];
          double* of = row + r * grid.size;
          lanes.each_velocity(grid.size, [&](int j) {
            Lanes::store(of + j, factor * Lanes::load(grid.presence + j) * Lanes::load(of + j));
          });
        }
      };

      const bool merge = regrouping == Regrouping::merge;
      if (merge) rescale(true);
      fill_gaussian<S::axes>(lanes, grid, M, gaussian);
      const Conserved moments = conserved_moments<S>(lanes, grid, row);
      const Conserved U = unknowns.U_of(row);
      const Conserved excess = moments - (merge ? unknowns.weight_of_g(node, M) / crossing * U : stray[node]);
      remove_moments<S>(lanes, domain, M, gaussian, excess, row);
      if (!merge) rescale(false);
      lanes.once([&] {
        if (merge) stray[node] = unknowns.dt / crossing * moments;
        if (!merge) unknowns.set_U(row, U + moments);
      });
    });
  }
};

template <class S>
void launch(const Launch& loops, const Regroup<S>& kernel) {
  static const std::string label = "rarefy::regroup";
  launch_on_lanes(label, loops, kernel);
}

}  // namespace rarefy::kernels
