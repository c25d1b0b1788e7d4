// Where the time goes: to each kernel, and to the host's work between them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace rarefy {

// Each moment counts once, for the innermost part that is running.
struct TimedPart {
  std::string name;
  bool is_kernel = false;
  std::int64_t calls = 0;
  double seconds = 0;
};

// Times all parts while it lives, in place of any Kokkos tool that is loaded. The host then waits for each kernel.
class Profiler {
 public:
  Profiler();
  Profiler(const Profiler&) = delete;
  Profiler& operator=(const Profiler&) = delete;
  ~Profiler();

  // Slowest first. Their seconds add up to the profile's life so far.
  [[nodiscard]] static std::vector<TimedPart> parts();
};

// Of the kernels among these parts, or of the others.
double seconds_of(const std::vector<TimedPart>& parts, bool are_kernels);

// Names the host's work while it lives, for the profile and for Kokkos Tools.
class Region {
 public:
  explicit Region(const std::string& name);
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;
  ~Region();
};

}  // namespace rarefy
