// What the outflows' waves add to the flux that enters.
#pragma once

#include "solver/steady/problem/local_mesh.hpp"

namespace rarefy {

// Fills `fluxes` (border) for the gas U (node). Returns the levels for the Conditions, or none without couplings.
std::vector<double> take_outflow_waves(const LocalMesh& local, const List<kernels::Conserved>& U,
                                       const List<kernels::Conserved>& fluxes);

}  // namespace rarefy
