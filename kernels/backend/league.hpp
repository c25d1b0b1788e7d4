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

// A GPU's compiler keeps a kernel's registers so few that teams of this many lanes would fit. 0 leaves it free.
template <class Kernel>
inline constexpr unsigned most_lanes = 0;

}  // namespace rarefy::kernels
