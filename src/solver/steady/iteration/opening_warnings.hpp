// Whether the openings of a steady state hold the pressures that they were given.
#pragma once

#include <string>

#include "solver/steady/problem/local_mesh.hpp"

namespace rarefy {

// A warning for each that does not. U (node).
std::vector<std::string> opening_warnings(const LocalMesh& local, const List<kernels::Conserved>& U);

}  // namespace rarefy
