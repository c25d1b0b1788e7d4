// The linearised fluid equations of kernels/fluid/hdg_jacobian.hpp, as a sparse system. Its blocks have as many
// unknowns as the gas has.
#pragma once

#include <memory>

#include "kernels/fluid/hdg_fluxes.hpp"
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

class HdgSystem {
 public:
  // It is solved in units of the typical gas, and linearised about whatever the `state` (node) holds.
  // For a problem that needs no correction, all its solutions are zero.
  static std::unique_ptr<HdgSystem> make(const LocalMesh& local, const kernels::Gas& gas,
                                         const kernels::Primitive& typical, const List<kernels::FluidNode>& state,
                                         const LinearAccuracy& accuracy);
  HdgSystem() = default;
  HdgSystem(const HdgSystem&) = delete;
  HdgSystem& operator=(const HdgSystem&) = delete;
  virtual ~HdgSystem() = default;

  // Returns false if the equations are singular.
  virtual bool linearise() = 0;
  // The change that cancels a divergence of the flux (node), and takes in more flux at the faces (point).
  virtual void solve(const List<kernels::Conserved>& divergence, const List<kernels::Conserved>& entering,
                     const Corrections& corrections) = 0;
};

}  // namespace rarefy
