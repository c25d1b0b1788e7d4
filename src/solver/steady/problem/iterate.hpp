// All that a sweep depends on, but for the g that the sweeper keeps. It is of the whole mesh.
#pragma once

#include <vector>

#include "kernels/steady/nodes.hpp"

namespace rarefy {

struct Iterate {
  std::vector<kernels::Conserved> U;            // (node)
  std::vector<kernels::StressAndHeat> closure;  // (node)
  std::vector<kernels::Conserved> incident;     // (border): the flux that hits a wall or an opening, facing it
};

}  // namespace rarefy
