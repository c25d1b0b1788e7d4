// The safeguards at walls and openings. `trusted` (node) is the share of its free path that the fluid equations have.
#pragma once

#include "solver/steady/problem/iterate.hpp"
#include "solver/steady/problem/whole_mesh.hpp"

namespace rarefy {

// The condition at a point, but a wall's with a temperature and a speed not far from this gas's.
kernels::Condition condition_near(const WholeMesh& mesh, int point, const kernels::Primitive& gas);

// What hits a boundary changes as the flux of the Maxwellians beside it does: its mass by a factor, and the rest as far
// as it is trusted. Fluid equations that have cut a long free path short make far too much of a little heat or shear.
void correct_incident_fluxes(const WholeMesh& mesh, const Iterate& swept, const std::vector<double>& trusted,
                             Iterate& next);

// As far as the fluid equations do not settle them.
void underrelax_pressure_boundaries(const WholeMesh& mesh, const Iterate& last, const std::vector<double>& trusted,
                                    Iterate& next);

}  // namespace rarefy
