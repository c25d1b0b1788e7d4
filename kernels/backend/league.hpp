// The threads of a launch by teams.
#pragma once

namespace rarefy::kernels {

struct League {
  int teams;
  int threads;           // of a team
  int lanes;             // of a thread
  int scratch_size = 0;  // doubles for each team
};

}  // namespace rarefy::kernels
