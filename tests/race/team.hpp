// A GPU's team with a thread for each lane, and Kokkos's nested loops for it. Memory is ordered only where every
// backend orders it: in a team at its barrier, and among a thread's lanes by order_lanes.
#pragma once

#include <Kokkos_Core.hpp>
#include <array>
#include <cstdint>
#include <cstring>

#include "race/threads.hpp"

namespace rarefy::race {

inline constexpr int most_lanes = 3;  // so that no row divides evenly
inline constexpr int most_threads = 3;

// What the lanes of one thread share.
struct Warp {
  explicit Warp(int lanes) : ordered(lanes, true), in_step(lanes, false) {}

  Barrier ordered, in_step;
  std::array<std::array<std::atomic<std::uint64_t>, 64>, most_lanes> parts{};  // of a reduction
};

struct Team {
  using execution_space = Kokkos::DefaultHostExecutionSpace;

  int league, thread, threads, lane, lanes;
  Barrier* barrier;
  Warp* warp;

  [[nodiscard]] int league_rank() const { return league; }
  [[nodiscard]] int team_rank() const { return thread; }
  [[nodiscard]] int team_size() const { return threads; }
  void team_barrier() const { barrier->wait(); }

  // Calls take(part) with the part of each lane in turn.
  template <class Value, class Take>
  __attribute__((noinline)) void share(const Value& own, const Take& take) const {
    std::array<std::uint64_t, (sizeof(Value) + 7) / 8> words{};
    std::memcpy(words.data(), &own, sizeof own);
    for (size_t i = 0; i < words.size(); ++i) warp->parts.at(lane).at(i).store(words.at(i), std::memory_order_relaxed);
    warp->in_step.wait();
    for (int other = 0; other < lanes; ++other) {
      for (size_t i = 0; i < words.size(); ++i)
        words.at(i) = warp->parts.at(other).at(i).load(std::memory_order_relaxed);
      Value part{};
      std::memcpy(static_cast<void*>(&part), words.data(), sizeof part);
      take(part);
    }
    warp->in_step.wait();
  }
};

// One lane's share of a loop.
struct Range {
  const Team& team;
  int first, end, step;
};

struct FirstLane {
  const Team& team;
};

}  // namespace rarefy::race

namespace Kokkos {

inline rarefy::race::Range TeamThreadRange(const rarefy::race::Team& team, int begin, int end) {
  return {team, begin + team.thread, end, team.threads};
}
inline rarefy::race::Range TeamThreadRange(const rarefy::race::Team& team, int count) {
  return TeamThreadRange(team, 0, count);
}
inline rarefy::race::Range TeamVectorRange(const rarefy::race::Team& team, int begin, int end) {
  return {team, begin + team.thread * team.lanes + team.lane, end, team.threads * team.lanes};
}
inline rarefy::race::Range ThreadVectorRange(const rarefy::race::Team& team, int count) {
  return {team, team.lane, count, team.lanes};
}
inline rarefy::race::FirstLane PerThread(const rarefy::race::Team& team) { return {team}; }

template <class Body>
void parallel_for(const rarefy::race::Range& range, const Body& body) {
  for (int i = range.first; i < range.end; i += range.step) body(i);
}

template <class Body>
void single(const rarefy::race::FirstLane& who, const Body& body) {
  if (who.team.lane == 0) body();
}

template <class Body, class Value>
void parallel_reduce(const rarefy::race::Range& range, const Body& body, Value& sum) {
  Value own{};
  for (int i = range.first; i < range.end; i += range.step) body(i, own);
  sum = {};
  range.team.share(own, [&](const Value& part) { sum += part; });
}

template <class Body>
void parallel_reduce(const rarefy::race::Range& range, const Body& body, const Max<double>& most) {
  double own = 0;
  most.init(own);
  most.init(most.reference());
  for (int i = range.first; i < range.end; i += range.step) body(i, own);
  range.team.share(own, [&](double part) { most.join(most.reference(), part); });
}

}  // namespace Kokkos
