// Solves the linearised fluid equations of kernels/fluid/hdg_jacobian.hpp.
#pragma once

#include "kernels/fluid/hdg_jacobian.hpp"
#include "solver/steady/linear/hybrid_system.hpp"
#include "solver/steady/problem/local_mesh.hpp"

namespace rarefy {

struct Correction {
  kernels::Change change;
  kernels::ViscousFlux flux;  // by its gradients
};

// A copy shares the arrays.
struct Corrections {
  List<Correction> nodes;
  List<kernels::Change> points;  // of W

  static Corrections on(const LocalMesh& local) {
    return {local.at_nodes<Correction>("corrections"), local.at_points<kernels::Change>("corrections")};
  }
  void add(double factor, const Corrections& other) const;
};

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
  void solve_alone(const List<kernels::Conserved>& divergence, const List<kernels::Conserved>& entering,
                   const Corrections& corrections);
  void respond_to_couplings();
  // The change of each coupling's shared part.
  [[nodiscard]] std::vector<double> shared_parts(const Corrections& corrections) const;
  [[nodiscard]] double mass_of(const Corrections& corrections) const;

 private:
  const LocalMesh& local_;
  kernels::Gas gas_;
  kernels::FluidUnits units_;
  HybridSystem system_;
  List<kernels::FluidNode> state_;
  List<kernels::Primitive> traces_;
  List<kernels::Block> both_halves_;
  List<kernels::Conserved> at_nodes_, at_points_;  // for work
  std::optional<Corrections> shock_move_;          // the response to an even heating, which is almost nothing else
  // A shared part ties far points, so it stays out of the sparse system, and Woodbury's formula adds it.
  std::vector<Corrections> responses_;   // (coupling): to a unit of it
  std::vector<double> coupling_matrix_;  // I - shared_parts of those, by columns
};

}  // namespace rarefy
