// The GPU form of the loops inside an element: a team per element, its threads over the nodes, their lanes over the
// velocities. On the host the same code runs with one thread and one lane, as plain scalar loops.
#pragma once

#include "kernels/backend/numbers.hpp"
#include "kernels/backend/parallel.hpp"

namespace rarefy::kernels {

template <class Number>
struct TeamLanes {
  using Real = Number;
  using Pack = Real;
  static constexpr int width = 1;

  const Team& team;

  // These two convert, if the memory has the other precision.
  template <class Stored>
  KOKKOS_FORCEINLINE_FUNCTION static Pack load(const Stored* from) {
    return static_cast<Pack>(*from);
  }
  template <class Stored>
  KOKKOS_FORCEINLINE_FUNCTION static void store(Stored* to, Pack value) {
    *to = static_cast<Stored>(value);
  }
  KOKKOS_FORCEINLINE_FUNCTION static Pack gather(const Real* from, const int* index) { return from[*index]; }
  KOKKOS_FORCEINLINE_FUNCTION static Pack fma(Pack a, Pack b, Pack c) { return std::fma(a, b, c); }
  KOKKOS_FORCEINLINE_FUNCTION static Pack exp(Pack x) { return std::exp(x); }
  KOKKOS_FORCEINLINE_FUNCTION static Pack expm1(Pack x) { return std::expm1(x); }
  // In each lane, then() if the sign is positive, and else otherwise().
  template <class Then, class Otherwise>
  KOKKOS_FORCEINLINE_FUNCTION static Pack where_positive(Pack sign, const Then& then, const Otherwise& otherwise) {
    return sign > 0 ? then() : otherwise();
  }
  KOKKOS_FORCEINLINE_FUNCTION static bool any_positive(Pack x) { return x > 0; }

  KOKKOS_FORCEINLINE_FUNCTION TeamLanes<double> in_doubles() const { return {team}; }

  // The whole team shares these loops, and waits for itself at their end. An item takes one lane.
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each_node(int nodes, const Body& body) const {
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, nodes), body);
    team.team_barrier();
  }
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each_item(int count, const Body& body) const {
    each_velocity_of_element(0, count, body);
  }
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each_velocity_of_element(int begin, int end, const Body& body) const {
    Kokkos::parallel_for(Kokkos::TeamVectorRange(team, begin, end), body);
    team.team_barrier();
  }

  // These run inside each_node, on the lanes of one thread. They wait for one another after each_velocity, sum_into and
  // once, but not after sum and largest: what a lane stores in those, no other may read until they have waited.
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each_velocity(int count, const Body& body) const {
    Kokkos::parallel_for(Kokkos::ThreadVectorRange(team, count), body);
    order_lanes(team);
  }
  // The same here. On a CPU it takes one entry at a time, and not a pack.
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each_entry(int count, const Body& body) const {
    each_velocity(count, body);
  }
  template <int Count, class Body>
  KOKKOS_FORCEINLINE_FUNCTION Sums<Count, Real> sum(int count, const Body& body) const {
    Sums<Count, Real> total;
    Kokkos::parallel_reduce(
        Kokkos::ThreadVectorRange(team, count), [&](int j, Sums<Count, Real>& partial) { body(j, partial.of); }, total);
    return total;
  }
  // Leaves the sums in `parts`, as those of one lane of a pack of nodes. totals(parts[i]) is then sum i of that pack.
  template <int Count, class Body>
  KOKKOS_FORCEINLINE_FUNCTION void sum_into(Pack (&parts)[Count][width], int lane, int count, const Body& body) const {
    const Sums<Count, Real> total = sum<Count>(count, body);
    once([&] {
      for (int i = 0; i < Count; ++i) parts[i][lane] = total[i];
    });
  }
  KOKKOS_FORCEINLINE_FUNCTION static Pack totals(const Pack (&parts)[width]) { return parts[0]; }
  // Of value(j), and at least 0.
  template <class Value>
  KOKKOS_FORCEINLINE_FUNCTION double largest(int count, const Value& value) const {
    double most = 0;
    Kokkos::parallel_reduce(
        Kokkos::ThreadVectorRange(team, count),
        [&](int j, double& so_far) { so_far = larger<double>(so_far, value(j)); }, Kokkos::Max<double>(most));
    return larger(0.0, most);
  }
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void once(const Body& body) const {
    Kokkos::single(Kokkos::PerThread(team), body);
    order_lanes(team);
  }
  KOKKOS_FORCEINLINE_FUNCTION void wait() const {
    once([] {});
  }
};

}  // namespace rarefy::kernels
