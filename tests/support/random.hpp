// Seeded choices that are the same with every standard library.
#pragma once

#include <random>
#include <string>
#include <vector>

namespace rarefy::test {

class Random {
 public:
  explicit Random(int seed) : engine_(seed) {}

  double uniform(double low, double high) { return low + (high - low) * static_cast<double>(engine_()) / 4294967296.0; }
  int pick(size_t count) { return static_cast<int>(engine_() % count); }
  std::string one_of(const std::vector<std::string>& names) { return names.at(pick(names.size())); }

 private:
  std::mt19937 engine_;
};

}  // namespace rarefy::test
