// Solves the linearised fluid equations, with what their sparse system leaves out: a held shock, and the couplings of
// outflows.
#pragma once

#include "solver/steady/correction/hdg_system.hpp"

namespace rarefy {

class HdgSolver {
 public:
  // The system is solved in units of the typical gas.
  HdgSolver(const LocalMesh& local, const kernels::Gas& gas, const kernels::Primitive& typical, bool holds_shock,
            const LinearAccuracy& accuracy);

  // Returns false if the equations are singular.
  [[nodiscard]] bool linearise(const List<kernels::FluidNode>& state);
  [[nodiscard]] const List<kernels::FluidNode>& state() const { return state_; }

  // The change that cancels a divergence of the flux (node), and takes in more flux at the faces (point).
  // If a shock is held, it moves until the change adds `mass` to the gas.
  void solve(const List<kernels::Conserved>& divergence, const List<kernels::Conserved>& entering, double mass,
             const Corrections& corrections);

  // The parts of that.

  void respond_to_couplings();
  // The change of each coupling's shared part.
  [[nodiscard]] std::vector<double> shared_parts(const Corrections& corrections) const;
  [[nodiscard]] double mass_of(const Corrections& corrections) const;

 private:
  const LocalMesh& local_;
  kernels::Primitive typical_;
  List<kernels::FluidNode> state_;
  std::unique_ptr<HdgSystem> system_;
  List<kernels::Conserved> at_nodes_, at_points_;  // for work
  std::optional<Corrections> shock_move_;          // the response to an even heating, which is almost nothing else
  // A shared part ties far points, so it stays out of the sparse system, and Woodbury's formula adds it.
  std::vector<Corrections> responses_;   // (coupling): to a unit of it
  std::vector<double> coupling_matrix_;  // I - shared_parts of those, by columns
};

}  // namespace rarefy
