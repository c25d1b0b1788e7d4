// The two ways in which a kernel runs, and what its threads share. Every launch goes through here, so that the race
// check, which replaces this file's functions, sees them all.
#pragma once

#include <string>

#include "kernels/backend/league.hpp"
#include "kernels/backend/tally.hpp"

#ifdef RAREFY_RACE
#include "race/parallel.hpp"
#else

namespace rarefy::kernels {

// Without this hint, Kokkos hands a kernel of over 512 bytes to a GPU through constant memory, and each launch then
// waits for the one before. With it, the kernel is an argument, which may have 4 kB with Kokkos's own part.
using AsArgument = Kokkos::Experimental::WorkItemProperty::HintLightWeight_t;
template <class Kernel>
inline constexpr bool fits_an_argument = sizeof(Kernel) <= 3584;

using Team = Kokkos::TeamPolicy<Device>::member_type;

// The lanes that a GPU runs in step: a warp, or AMD's wavefront.
inline int lanes_in_step() {
#ifdef KOKKOS_ENABLE_HIP
  return Kokkos::TeamPolicy<Device>::vector_length_max();
#else
  return 32;
#endif
}

// After a vector loop or a `single`, this lets a thread's lanes read what the others stored. On CUDA, Kokkos has seen
// to that. A wavefront runs in step, but without a fence its compiler may move a load before another lane's store.
KOKKOS_FORCEINLINE_FUNCTION void order_lanes(const Team& /*team*/) {
#ifdef __HIP_DEVICE_COMPILE__
  __builtin_amdgcn_fence(__ATOMIC_RELEASE, "wavefront");
  __builtin_amdgcn_wave_barrier();
  __builtin_amdgcn_fence(__ATOMIC_ACQUIRE, "wavefront");
#endif
}

#if RAREFY_GPU
template <class Kernel, class... Arguments>
using AsLaunched = Kernel;
#else
// On the host a kernel goes behind a pointer. Kokkos's loops are then compiled once, and not for each of some hundreds.
template <class... Arguments>
class AnyKernel {
 public:
  template <class Kernel>
  explicit AnyKernel(const Kernel& kernel)
      : kernel_(&kernel),
        call_([](const void* own, Arguments... given) { (*static_cast<const Kernel*>(own))(given...); }) {}

  void operator()(Arguments... given) const { call_(kernel_, given...); }

 private:
  const void* kernel_;
  void (*call_)(const void*, Arguments...);
};

template <class Kernel, class... Arguments>
using AsLaunched = AnyKernel<Arguments...>;

// An OpenMP region costs a system call even with one thread, which is a fifth of a small problem's time.
inline bool runs_in_plain_loops() {
  static const bool alone = concurrency() == 1;
  return alone && !Kokkos::Profiling::profileLibraryLoaded();
}
#endif

template <class Kernel>
void run_range(const std::string& label, int count, const Kernel& kernel) {
  Kokkos::parallel_for(label, Kokkos::RangePolicy<Device, Kokkos::IndexType<int>, AsArgument>(0, count), kernel);
}

// Calls kernel(i) for every i below count: for work without a velocity axis.
template <class Kernel>
void launch_on_elements(const std::string& label, int count, const Kernel& kernel) {
  static_assert(fits_an_argument<Kernel>);
  const AsLaunched<Kernel, int> launched(kernel);
#if !RAREFY_GPU
  if (runs_in_plain_loops()) {
    for (int i = 0; i < count; ++i) launched(i);
    return;
  }
#endif
  run_range(label, count, launched);
}

template <class Kernel>
Tally run_reduction(const std::string& label, int count, const Kernel& kernel) {
  Tally total;
  Kokkos::parallel_reduce(label, Kokkos::RangePolicy<Device, Kokkos::IndexType<int>, AsArgument>(0, count), kernel,
                          total);
  return total;
}

// Calls kernel(i, tally) likewise, and waits for the result.
template <class Kernel>
Tally reduce_on_elements(const std::string& label, int count, const Kernel& kernel) {
  static_assert(fits_an_argument<Kernel>);
  const AsLaunched<Kernel, int, Tally&> launched(kernel);
#if !RAREFY_GPU
  if (runs_in_plain_loops()) {
    Tally total;
    for (int i = 0; i < count; ++i) launched(i, total);
    return total;
  }
#endif
  return run_reduction(label, count, launched);
}

template <class Kernel>
struct WithScratch {
  Kernel kernel;
  size_t bytes;

  KOKKOS_FUNCTION void operator()(const Team& team) const { kernel(team, team.team_scratch(0).get_shmem(bytes)); }
};

template <class Kernel>
void run_league(const std::string& label, const League& league, const Kernel& kernel) {
  using Bounds = Kokkos::LaunchBounds<most_lanes<Kernel>, most_lanes<Kernel> == 0 ? 0 : 1>;
  Kokkos::TeamPolicy<Device, AsArgument, Bounds> policy(league.teams, RAREFY_GPU ? league.threads : 1,
                                                        RAREFY_GPU ? league.lanes : 1);
  policy.set_scratch_size(0, Kokkos::PerTeam(league.scratch_bytes));
  Kokkos::parallel_for(label, policy, WithScratch<Kernel>{kernel, league.scratch_bytes});
}

// Calls kernel(team, scratch) on every lane of every team. On the host a team is one thread with one lane.
template <class Kernel>
void launch_league(const std::string& label, const League& league, const Kernel& kernel) {
  static_assert(fits_an_argument<Kernel>);
  run_league(label, league, AsLaunched<Kernel, const Team&, void*>(kernel));
}

// A running maximum that all threads share. It does not depend on their order, and few calls reach the atomic.
// The first look is a plain read: Kokkos 4's atomic_load is a compare-and-swap, for which all threads would queue.
KOKKOS_FORCEINLINE_FUNCTION void raise_to(double& maximum, double value) {
  if (value > *static_cast<volatile double*>(&maximum)) Kokkos::atomic_fetch_max(&maximum, value);
}

}  // namespace rarefy::kernels
#endif
