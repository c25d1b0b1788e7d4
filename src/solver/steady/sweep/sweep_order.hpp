// The order in which a sweep takes the elements, downwind for each group of velocities.
// It does not depend on the ranks, so that their number does not change the iterates.
#pragma once

#include "solver/steady/sweep/velocity_groups.hpp"

namespace rarefy {

struct SweepOrder {
  SweepOrder(const Discretization& space, const kernels::Velocities& flight);

  struct Task {
    int element, group;
  };

  std::vector<VelocityGroup> groups;
  std::vector<Task> tasks;  // this rank's
  // Ranks exchange their traces between stages. Each stage is a list of wavefronts: runs of tasks that need nothing of
  // one another, and so may run at once.
  std::vector<std::vector<Part>> stages;
};

}  // namespace rarefy
