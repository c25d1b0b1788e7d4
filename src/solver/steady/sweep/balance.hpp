// What a swept f leaves of the conservation laws, and what it does to the boundaries.
#pragma once

#include "kernels/boundary/loads.hpp"
#include "solver/steady/problem/face_flux.hpp"
#include "solver/steady/problem/iterate.hpp"

namespace rarefy {

// The sums of f that a sweep brings to the host.
struct SweptSums {
  std::vector<kernels::SweepOutput> nodes;
  // (point): the flux of U in the velocities that leave an element, and in those that enter it ...
  std::vector<kernels::Conserved> leaving, entering;
  // ... and what the sweep took that for, where it depends on the last f.
  std::vector<kernels::Conserved> assumed;
  std::vector<kernels::Conserved> incident;  // (border)
};

struct Swept {
  Iterate moments;
  std::vector<kernels::Conserved> divergence;  // (node): of the flux of U, less the body force
  std::vector<kernels::Conserved> lag;         // (point): how much more enters than that counts
  std::vector<kernels::PointLoad> loads;       // (reported point)
  kernels::Conserved forcing;                  // the body force's part of the totals' rates
};

Iterate moments_of(const SweptSums& sums);

Swept draw_balance(const WholeMesh& mesh, const SweptSums& sums, const std::vector<kernels::SweepInput>& input,
                   const WellBalancing& balancing);

}  // namespace rarefy
