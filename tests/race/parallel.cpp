#include "race/parallel.hpp"

#include <algorithm>
#include <deque>
#include <vector>

namespace rarefy::race {
namespace {

// Neighbours go to different threads or teams.
constexpr int range_threads = 3;
constexpr int teams_at_once = 2;

int at_most(int most, int wanted) { return std::min(wanted, on_many_threads ? most : 1); }

}  // namespace

std::map<std::string, bool>& checked_kernels() {
  static std::map<std::string, bool> kernels;
  return kernels;
}

void run_range(int count, const std::function<void(int)>& kernel) {
  const int threads = at_most(range_threads, count);
  on_threads(threads, [&](int thread) {
    for (int i = thread; i < count; i += threads) kernel(i);
  });
}

void run_league(const kernels::League& league, const std::function<void(const Team&, void*)>& kernel) {
  const int teams = at_most(teams_at_once, league.teams);
  const int threads = at_most(most_threads, league.threads);
  const int lanes = at_most(most_lanes, league.lanes);
  std::deque<Barrier> barriers;
  std::deque<Warp> warps;
  for (int i = 0; i < teams; ++i) barriers.emplace_back(threads * lanes, true);
  for (int i = 0; i < teams * threads; ++i) warps.emplace_back(lanes);
  // A GPU's scratch holds what others left there, so a value that is read before it is written must show.
  // These bits are NaN in either precision.
  std::vector<std::vector<std::uint64_t>> scratch(
      league.teams, std::vector<std::uint64_t>(league.scratch_bytes / 8, ~std::uint64_t{0}));
  on_threads(teams * threads * lanes, [&](int index) {
    const int warp = index / lanes;
    const int team = warp / threads;
    for (int rank = team; rank < league.teams; rank += teams) {
      kernel({rank, warp % threads, threads, index % lanes, lanes, &barriers[team], &warps[warp]},
             scratch[rank].data());
    }
  });
}

void raise_to(double& maximum, double value) {
  shared_accesses.fetch_add(1, std::memory_order_relaxed);
  double seen = 0;
  __atomic_load(&maximum, &seen, __ATOMIC_RELAXED);
  while (value > seen &&
         !__atomic_compare_exchange(&maximum, &seen, &value, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {
  }
}

}  // namespace rarefy::race
