// The waves that enter through outflows, as the steady search sees them on the host.
#pragma once

#include <functional>

#include "solver/steady/face_flux.hpp"

namespace rarefy {

using GasAtNode = std::function<kernels::Primitive(int node)>;

// (border). Only those behind outflows are filled.
std::vector<kernels::LineOfU> outflow_lines(const WholeMesh& mesh, const GasAtNode& gas);

// How much more flux enters at a point of the border than its line's mean would send, with a wave of this strength.
kernels::Conserved wave_flux(const WholeMesh& mesh, int border, const kernels::Conserved& mean, double wave);

struct OutflowWaves {
  OutflowWaves(const WholeMesh& mesh, const std::vector<kernels::Conserved>& U);

  std::vector<double> levels;              // (border): for the Conditions
  std::vector<kernels::Conserved> fluxes;  // (border): wave_flux
};

}  // namespace rarefy
