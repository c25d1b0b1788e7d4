#include "solver/runtime/profile.hpp"

#include <algorithm>
#include <chrono>
#include <map>
#include <string_view>
#include <utility>

#include "kernels/backend/portability.hpp"
#include "solver/runtime/runtime.hpp"

namespace rarefy {
namespace {

class Timeline {
 public:
  void restart() {
    *this = {};
    enter("other", false);
  }

  void enter(std::string_view name, bool is_kernel) {
    settle();
    auto found = parts_.find(name);
    if (found == parts_.end()) found = parts_.emplace(name, TimedPart{std::string(name), is_kernel}).first;
    ++found->second.calls;
    running_.push_back(&found->second);
  }

  // A region may have begun before the profile.
  void leave() {
    settle();
    if (running_.size() > 1) running_.pop_back();
  }

  std::vector<TimedPart> parts() {
    settle();
    std::vector<TimedPart> all;
    for (const auto& entry : parts_) all.push_back(entry.second);
    std::sort(all.begin(), all.end(), [](const auto& a, const auto& b) { return a.seconds > b.seconds; });
    return all;
  }

 private:
  using Clock = std::chrono::steady_clock;

  void settle() {
    const Clock::time_point before = std::exchange(settled_, Clock::now());
    if (!running_.empty()) running_.back()->seconds += std::chrono::duration<double>(settled_ - before).count();
  }

  std::map<std::string, TimedPart, std::less<>> parts_;
  std::vector<TimedPart*> running_;
  Clock::time_point settled_;
};

Timeline& timeline() {
  static Timeline instance;
  return instance;
}

// Both wait for the device, or they would time only the launch. Kokkos adds a View's label to a fill's name.
void begin_kernel(const char* label, uint32_t /*device*/, uint64_t* /*id*/) {
  Kokkos::fence();
  const std::string_view name = label;
  timeline().enter(name.substr(0, name.find(" [")), true);
}
void end_kernel(uint64_t /*id*/) {
  Kokkos::fence();
  timeline().leave();
}

void begin_copy(Kokkos_Profiling_SpaceHandle /*to*/, const char* /*label*/, const void* /*at*/,
                Kokkos_Profiling_SpaceHandle /*from*/, const char* /*label*/, const void* /*at*/, uint64_t /*bytes*/) {
  timeline().enter("Kokkos::deep_copy", false);
}
void begin_region(const char* name) { timeline().enter(name, false); }
void end_part() { timeline().leave(); }

void listen(bool is_on) {
  namespace tools = Kokkos::Tools::Experimental;
  const auto call = [&](auto* callback) { return is_on ? callback : nullptr; };
  tools::set_begin_parallel_for_callback(call(begin_kernel));
  tools::set_end_parallel_for_callback(call(end_kernel));
  tools::set_begin_parallel_reduce_callback(call(begin_kernel));
  tools::set_end_parallel_reduce_callback(call(end_kernel));
  tools::set_begin_deep_copy_callback(call(begin_copy));
  tools::set_end_deep_copy_callback(call(end_part));
  tools::set_push_region_callback(call(begin_region));
  tools::set_pop_region_callback(call(end_part));
}

}  // namespace

Profiler::Profiler() {
  start_runtime();
  timeline().restart();
  listen(true);
}

Profiler::~Profiler() { listen(false); }

std::vector<TimedPart> Profiler::parts() { return timeline().parts(); }

double seconds_of(const std::vector<TimedPart>& parts, bool are_kernels) {
  double seconds = 0;
  for (const TimedPart& part : parts) seconds += part.is_kernel == are_kernels ? part.seconds : 0;
  return seconds;
}

Region::Region(const std::string& name) { Kokkos::Profiling::pushRegion(name); }
Region::~Region() { Kokkos::Profiling::popRegion(); }

}  // namespace rarefy
