// What the GPU form of a steady search launches, and how often the host would wait for it. Any backend can count these.
#pragma once

#include "case/case.hpp"

namespace rarefy {

struct SweepLaunches {
  size_t launches, teams;
};
SweepLaunches count_sweep_launches(const Problem& problem);

// Over a whole search.
struct Waits {
  int sweeps;
  long launches;
  long reductions;   // whose result the host reads
  long transfers;    // copies to or from the host
  long allocations;  // on the device
};
Waits count_waits(const Case& of);

}  // namespace rarefy
