// The safeguards at walls and openings.
#pragma once

#include "solver/steady/problem/iterate.hpp"

namespace rarefy {

// Sets the incident fluxes of `next`, whose U is corrected from that of the `swept` iterate, which came from `last`.
// `trusted` (node) is the share of its free path that the fluid equations have.
void correct_incident_fluxes(const kernels::FluidMesh& mesh, const Iterate& last, const Iterate& swept,
                             const List<double>& trusted, const Iterate& next);

}  // namespace rarefy
