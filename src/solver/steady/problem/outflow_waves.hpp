// What an outflow's wave adds to the flux that enters, as the host sees it.
#pragma once

#include <functional>

#include "solver/steady/problem/face_flux.hpp"

namespace rarefy {

// Only the lines that the Conditions read are filled.
OutflowCoupling::Lines coupled_lines(const WholeMesh& mesh, const std::function<kernels::Primitive(int node)>& gas);

// Conditions::follow_flow, for the mesh's copy of them too.
void follow_flow(const WholeMesh& mesh, const std::vector<kernels::Conserved>& U);

// The part of that addition's strength which a point's own gas decides.
double own_strength(const WholeMesh& mesh, int border, const LineOfGas& line);

kernels::Conserved wave_flux(const WholeMesh& mesh, int border, const LineOfGas& line, double strength);

struct OutflowWaves {
  OutflowWaves(const WholeMesh& mesh, const std::vector<kernels::Conserved>& U);

  std::vector<double> levels;              // (border): for the Conditions
  std::vector<kernels::Conserved> fluxes;  // (border)
};

}  // namespace rarefy
