// The steady Navier-Stokes equations, in the form that hdg_element.hpp linearises.
#pragma once

#include "kernels/boundary/loads.hpp"
#include "solver/steady/correction/hdg_element.hpp"

namespace rarefy {

struct HdgResidual {
  // `faces` (point) are the states W, and `times` (node) the viscosity over the pressure.
  HdgResidual(const WholeMesh& mesh, const std::vector<kernels::Conserved>& U,
              const std::vector<kernels::Primitive>& faces, const std::vector<double>& times);

  std::vector<kernels::Conserved> divergence;  // (node): of the flux, less the body force
  std::vector<kernels::Conserved> mismatch;    // (point): p + p' - S W
  std::vector<kernels::PointLoad> loads;       // (reported point)
  std::vector<ViscousFlux> viscous;            // (node)
  kernels::Conserved forcing{};                // the body force's part of the totals' rates
};

}  // namespace rarefy
