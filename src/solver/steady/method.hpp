// What the search for a steady state asks of a set of equations, and what both kinds share.
#pragma once

#include "kernels/boundary/loads.hpp"
#include "solver/state.hpp"
#include "solver/steady/fluid_solver.hpp"
#include "solver/steady/pins.hpp"

namespace rarefy {

// Of the present iterate.
struct Assessment {
  double error;                           // the root mean square of the relative change that it still needs
  double signal;                          // likewise, its departure from the initial gas and from equilibrium
  bool is_genuine;                        // false while pseudo-time or a thinned gas make the error seem smaller
  std::vector<kernels::PointLoad> loads;  // (reported point)
  kernels::Conserved forcing;             // the body force's part of the totals' rates
  int worst_node = 0;                     // where the gas changes most
};

// What all ranks know of a steady problem.
struct SteadyProblem {
  SteadyProblem(const Discretization& of, const State& initial_state);

  const Discretization& space;
  const kernels::Gas& gas;
  const WholeMesh mesh;
  const std::vector<kernels::Conserved> initial;
  const std::vector<double> knudsen;
  const Pins pins;
  kernels::Primitive typical;  // the mean of the initial gas
  double width;                // of the domain: its hydraulic diameter

  // U of the whole mesh.
  [[nodiscard]] std::vector<kernels::Conserved> start_from(const State& state, bool is_resumed) const;
  [[nodiscard]] double relaxation_time(size_t node, const kernels::Primitive& w) const {
    return knudsen[node] / gas.collision_frequency(w);
  }
  [[nodiscard]] bool is_kinetic() const { return space.setup.scheme.kinetic(); }
  // Of the fluid equations.
  [[nodiscard]] bool tries_float_factors() const;
  [[nodiscard]] bool is_viscous() const { return space.setup.scheme.equations != Equations::euler; }
  [[nodiscard]] double crossing_time() const { return width / std::sqrt(typical.temperature); }
  // Of the initial gas, by the width.
  [[nodiscard]] double least_knudsen() const;
  // The length of the domain, by that.
  [[nodiscard]] double slenderness() const;
  // Of a relative change.
  [[nodiscard]] double round_off() const;
  // The rate of pseudo-time at a node: `shift` for each crossing of its element, and just enough besides to make the
  // equations regular in a closed domain, or in an inviscid gas at rest.
  [[nodiscard]] double shift_at(size_t node, const kernels::Primitive& w, double shift) const;
  // Of a step that has failed.
  [[nodiscard]] Assessment no_assessment() const {
    return {1, 1, false, std::vector<kernels::PointLoad>(mesh.reported.size()), {}};
  }
  // The root mean square of the relative differences.
  [[nodiscard]] double distance(const std::vector<kernels::Conserved>& from,
                                const std::vector<kernels::Conserved>& to) const;
  // The node at which they are largest.
  [[nodiscard]] int farthest_node(const std::vector<kernels::Conserved>& from,
                                  const std::vector<kernels::Conserved>& to) const;
};

// The largest of its parts, each as a share of the state's.
double relative_size(const Change& change, const kernels::Primitive& w);

// Density and temperature change by factors, and so stay positive.
kernels::Primitive changed(const kernels::Primitive& w, const Change& change, double share);

class SteadyMethod {
 public:
  SteadyMethod() = default;
  SteadyMethod(const SteadyMethod&) = delete;
  SteadyMethod& operator=(const SteadyMethod&) = delete;
  virtual ~SteadyMethod() = default;

  // Takes one sweep, or one step of the fluid equations.
  virtual Assessment advance() = 0;
  // Leaves the iterate in the State, fit to be read.
  virtual void publish() = 0;
};

}  // namespace rarefy
