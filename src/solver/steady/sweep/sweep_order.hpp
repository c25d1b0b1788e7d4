// The order in which a sweep takes the elements, downwind for each group of velocities.
// It does not depend on the ranks, so that their number does not change the iterates.
#pragma once

#include "kernels/steady/sweep.hpp"
#include "solver/space/discretization.hpp"

namespace rarefy {

struct SweepOrder {
  SweepOrder(const Discretization& space, const kernels::Velocities& grid);

  kernels::Array<kernels::SweepTask*> tasks;  // this rank's
  // Ranks exchange their traces between stages. Each stage is a list of wavefronts: runs of tasks that touch no face in
  // common, and so may run at once.
  std::vector<std::vector<Part>> stages;
};

}  // namespace rarefy
