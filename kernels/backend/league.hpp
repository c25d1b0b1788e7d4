// The threads of a launch by teams.
#pragma once

#include <cstddef>

namespace rarefy::kernels {

struct League {
  int teams;
  int threads;                    // of a team
  int lanes;                      // of a thread
  std::size_t scratch_bytes = 0;  // of shared memory, for each team
};

}  // namespace rarefy::kernels
