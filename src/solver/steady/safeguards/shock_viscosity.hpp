// A shock that is much thinner than its element makes the gas at its foot colder with every sweep. The time between
// collisions is raised there, until the shock is about as wide as the gap between two nodes. That conserves, and
// leaves smooth flow and resolved shocks alone.
#pragma once

#include "solver/steady/problem/local_mesh.hpp"

namespace rarefy {

class ShockViscosity {
 public:
  explicit ShockViscosity(const LocalMesh& local);

  // (element): the least time between collisions, which is mostly zero. It holds until the next call.
  [[nodiscard]] List<double> times(const List<kernels::Conserved>& U) const;

 private:
  const LocalMesh& local_;
  List<kernels::Primitive> means_;  // (point): of its element
  List<double> at_points_, times_;
};

}  // namespace rarefy
