// The race check's form of kernels/backend/parallel.hpp. It also lists every kernel that the solver holds.
#pragma once

#include <map>
#include <string>
#include <typeinfo>
#include <vector>

#include "kernels/backend/league.hpp"
#include "kernels/backend/tally.hpp"
#include "race/stack.hpp"
#include "race/team.hpp"

namespace rarefy::race {

// While false, launches run on one thread, which gives the answers to compare with.
inline bool on_many_threads = true;

// Calls of raise_to, on a GPU each an access of all threads to one address.
inline std::atomic<long> shared_accesses{0};

// By the mangled name of each kernel that the solver can launch: whether it has run on many threads.
std::map<std::string, bool>& checked_kernels();

// Each launch that is compiled instantiates this, which enters its kernel before main.
template <class Kernel>
inline bool& is_checked = checked_kernels()[typeid(Kernel).name()];

void run_range(int count, const std::function<void(int)>& kernel);
void run_league(const kernels::League& league, const std::function<void(const Team&, void*)>& kernel);
void raise_to(double& maximum, double value);

}  // namespace rarefy::race

namespace rarefy::kernels {

using race::raise_to;
using race::Team;

// A wavefront's, since the other tests have a warp's.
inline int lanes_in_step() { return 64; }
inline void order_lanes(const Team& team) { team.warp->ordered.wait(); }

template <class Kernel>
void launch_on_elements(const std::string& label, int count, const Kernel& kernel) {
  race::is_checked<Kernel> |= race::on_many_threads && count > 0;
  race::with_stack_shut(label, [count, kernel] { race::run_range(count, std::cref(kernel)); });
}

template <class Kernel>
Tally reduce_on_elements(const std::string& label, int count, const Kernel& kernel) {
  std::vector<Tally> parts(count);
  launch_on_elements(label, count, [kernel, own = parts.data()](int i) { kernel(i, own[i]); });
  Tally total;
  for (const Tally& part : parts) total += part;
  return total;
}

template <class Kernel>
void launch_league(const std::string& label, const League& league, const Kernel& kernel) {
  race::is_checked<Kernel> |= race::on_many_threads && league.teams > 0;
  race::with_stack_shut(label, [league, kernel] { race::run_league(league, std::cref(kernel)); });
}

}  // namespace rarefy::kernels
