// Solves the linearised fluid equations of hdg_element.hpp on the whole mesh. The first rank does the work.
#pragma once

#include <optional>

#include "algebra/hybrid_system.hpp"
#include "solver/steady/correction/hdg_element.hpp"

namespace rarefy {

struct Correction {
  Change change;
  ViscousFlux flux;  // by its gradients
};

struct Corrections {
  explicit Corrections(const WholeMesh& mesh) : nodes(mesh.nodes.size()), points(mesh.points.size()) {}

  void add(double factor, const Corrections& other);

  std::vector<Correction> nodes;
  std::vector<Change> points;  // of W
};

class HdgSolver {
 public:
  // The system is solved in units of the typical gas.
  HdgSolver(const WholeMesh& mesh, const kernels::Gas& gas, const kernels::Primitive& typical, bool holds_shock,
            bool tries_floats);

  // Returns false if the equations are singular.
  [[nodiscard]] bool linearise(std::vector<FluidNode> state);
  [[nodiscard]] const std::vector<FluidNode>& state() const { return state_; }

  // The change that cancels a divergence of the flux (node), and takes in more flux at the faces (point).
  // If a shock is held, it moves until the change adds `mass` to the gas.
  [[nodiscard]] Corrections solve(const std::vector<kernels::Conserved>& divergence,
                                  const std::vector<kernels::Conserved>& entering, double mass) const;

 private:
  [[nodiscard]] int size_of_element() const { return mesh_.nodes_each + mesh_.points_each; }
  [[nodiscard]] double mass_of(const Corrections& corrections) const;
  // The change of each coupling's shared part.
  [[nodiscard]] std::vector<double> shared_parts(const Corrections& corrections) const;
  void respond_to_couplings();
  void fill(int element, double* matrix) const;
  void store(const kernels::Conserved* equations, double* values) const;
  [[nodiscard]] Change change_from(const double* values) const;
  [[nodiscard]] Corrections solve_here(const std::vector<kernels::Conserved>& divergence,
                                       const std::vector<kernels::Conserved>& entering) const;

  const WholeMesh& mesh_;
  kernels::Gas gas_;
  double density_, speed_;
  bool holds_shock_;
  std::vector<FluidNode> state_;
  std::optional<Corrections> shock_move_;  // the response to an even heating, which is almost nothing else
  // A shared part ties far points, so it stays out of the sparse system, and Woodbury's formula adds it.
  std::vector<Corrections> responses_;   // (coupling): to a unit of it
  std::vector<double> coupling_matrix_;  // I - shared_parts of those, by columns
  std::optional<HybridSystem> system_;
};

}  // namespace rarefy
