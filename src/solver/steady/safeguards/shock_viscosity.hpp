// A shock that is much thinner than its element makes the gas at its foot colder with every sweep. The time between
// collisions is raised there, until the shock is about as wide as the gap between two nodes. That conserves, and
// leaves smooth flow and resolved shocks alone.
#pragma once

#include "solver/steady/problem/whole_mesh.hpp"

namespace rarefy {

// The least time between collisions in each element: mostly zero.
std::vector<double> shock_times(const WholeMesh& mesh, const std::vector<kernels::Conserved>& U);

}  // namespace rarefy
