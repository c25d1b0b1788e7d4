// What all ranks know of a steady problem.
#pragma once

#include "solver/space/state.hpp"
#include "solver/steady/problem/conserved_totals.hpp"

namespace rarefy {

struct SteadyProblem {
  SteadyProblem(const Discretization& of, const State& initial_state);

  const Discretization& space;
  const kernels::Gas& gas;
  const WholeMesh mesh;
  const std::vector<kernels::Conserved> initial;
  const std::vector<double> knudsen;
  const ConservedTotals totals;
  kernels::Primitive typical;  // the mean of the initial gas
  double width;                // of the domain: its hydraulic diameter

  // U of the whole mesh.
  [[nodiscard]] std::vector<kernels::Conserved> moments_in(const State& state) const;
  [[nodiscard]] double relaxation_time(size_t node, const kernels::Primitive& w) const {
    return knudsen[node] / gas.collision_frequency(w);
  }
  [[nodiscard]] bool is_kinetic() const { return space.problem.scheme.kinetic(); }
  // Of the fluid equations.
  [[nodiscard]] bool tries_float_factors() const;
  [[nodiscard]] bool is_viscous() const { return space.problem.scheme.equations != Equations::euler; }
  [[nodiscard]] double crossing_time() const { return width / std::sqrt(typical.temperature); }
  // Of the initial gas, by the width.
  [[nodiscard]] double least_knudsen() const;
  // The length of the domain, by that.
  [[nodiscard]] double slenderness() const;
  // Of a relative change.
  [[nodiscard]] double round_off() const;
  // The rate of pseudo-time at a node: so many `crossings` of its element, and just enough besides to make the
  // equations regular in a closed domain, or in an inviscid gas at rest.
  [[nodiscard]] double pseudo_time_rate(size_t node, const kernels::Primitive& w, double crossings) const;
  // The root mean square of the relative differences.
  [[nodiscard]] double distance(const std::vector<kernels::Conserved>& from,
                                const std::vector<kernels::Conserved>& to) const;
  // The node at which they are largest.
  [[nodiscard]] int farthest_node(const std::vector<kernels::Conserved>& from,
                                  const std::vector<kernels::Conserved>& to) const;
};

}  // namespace rarefy
