// The GPU of one rank.
#pragma once

#include <string>

namespace rarefy {

struct Gpu {
  std::string name;
  double bytes = 0;
  int threads = 0;  // that it can hold at once
  int ranks = 1;    // that share it
};

}  // namespace rarefy
