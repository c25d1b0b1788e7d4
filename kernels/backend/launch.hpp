// Launches a kernel over the elements, in the form that suits the backend.
#pragma once

#include <algorithm>
#include <string>
#include <type_traits>

#include "kernels/backend/scratch.hpp"
#include "kernels/backend/simd_lanes.hpp"
#include "kernels/backend/team_lanes.hpp"

namespace rarefy::kernels {

enum class Form { simd, team };

// The loops of one launch.
struct Launch {
  Form form;
  int elements;
  int threads;  // of a team
  int velocities;
  Workspace* workspace;
  int first = 0;  // element

  [[nodiscard]] Launch over(int first_element, int count) const {
    return {form, count, threads, velocities, workspace, first_element};
  }
};

template <int Value>
using Constant = std::integral_constant<int, Value>;

// Turns the number of space dimensions into a compile-time constant.
template <class Body>
void with_axes(int axes, const Body& body) {
  axes == 1 ? body(Constant<1>{}) : (axes == 2 ? body(Constant<2>{}) : body(Constant<3>{}));
}

// Each kernel names itself. Kokkos takes a string, which is made once so that a launch allocates nothing.
template <class Kernel>
const std::string& label_of() {
  static const std::string label = Kernel::label;
  return label;
}

// A kernel that needs scratch divides it in `memory<Lanes>(Scratch&)`, and takes the result after its lanes.
template <class Lanes, class Kernel>
KOKKOS_FORCEINLINE_FUNCTION auto memory_of(const Kernel& kernel, Scratch& scratch, int /*preferred*/)
    -> decltype(kernel.template memory<Lanes>(scratch)) {
  return kernel.template memory<Lanes>(scratch);
}
template <class Lanes, class Kernel>
KOKKOS_FORCEINLINE_FUNCTION std::nullptr_t memory_of(const Kernel& /*kernel*/, Scratch& /*scratch*/, long /*else*/) {
  return nullptr;
}

template <class Lanes, class Kernel>
size_t scratch_bytes(const Kernel& kernel, int threads) {
  Scratch counter(nullptr, threads, 0);
  memory_of<Lanes>(kernel, counter, 0);
  return counter.bytes_taken();
}

template <class Lanes, class Kernel>
KOKKOS_FORCEINLINE_FUNCTION void run_items(const Kernel& kernel, const Lanes& lanes, Scratch scratch, int begin,
                                           int end) {
  [[maybe_unused]] const auto memory = memory_of<Lanes>(kernel, scratch, 0);
  for (int i = begin; i < end; ++i) {
    if constexpr (std::is_null_pointer_v<decltype(memory)>) {
      kernel(lanes, i);
    } else {
      kernel(lanes, memory, i);
    }
  }
}

template <class Real, class Kernel>
struct OnTeams {
  Kernel kernel;
  int first;
  char* workspace;  // null, unless the scratch is there
  size_t bytes;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Team& team, void* shared) const {
    const int i = team.league_rank();
    const Scratch scratch(workspace == nullptr ? shared : workspace + i * bytes, team.team_size(), team.team_rank());
    run_items(kernel, TeamLanes<Real>{team}, scratch, first + i, first + i + 1);
  }
};

// Scratch that is too large for shared memory lies in the workspace, which serves as many teams at once as it may hold.
#if RAREFY_GPU || defined(RAREFY_TEAM_FORM)
template <class Real, class Kernel>
__attribute__((used)) void launch_on_teams(const std::string& label, const Launch& launch, const Kernel& kernel) {
  const size_t bytes = scratch_bytes<TeamLanes<Real>>(kernel, launch.threads);
  const bool is_shared = bytes <= most_shared_bytes;
  const int at_once =
      is_shared ? launch.elements : static_cast<int>(std::clamp<size_t>(workspace_bytes / bytes, 1, launch.elements));
  char* workspace = is_shared ? nullptr : launch.workspace->at_least(at_once * bytes);
  // Several threads fill a wavefront together. One alone takes all of it.
  const int widest = launch.threads == 1 ? lanes_in_step() : 32;
  const int lanes = launch.velocities > 32 ? widest : (launch.velocities > 16 ? 32 : 16);
  for (int done = 0; done < launch.elements; done += at_once) {
    launch_league(label, {std::min(at_once, launch.elements - done), launch.threads, lanes, is_shared ? bytes : 0},
                  OnTeams<Real, Kernel>{kernel, launch.first + done, workspace, bytes});
  }
}
#else
// A CPU runs this form only to check it, so src/solver/team_form.cpp compiles it apart, and without much optimising.
template <class Real, class Kernel>
void launch_on_teams(const std::string& label, const Launch& launch, const Kernel& kernel);
#endif

// False for the split path, which has no such form on a CPU.
template <class Kernel>
inline constexpr bool runs_on_teams = true;

#if !RAREFY_GPU
// Each thread sweeps one block of elements, so that a neighbour's rows are still in its cache.
template <class Real, class Kernel>
struct OnPacks {
  const Kernel* kernel;
  int first, elements;
  long blocks;
  char* workspace;
  size_t bytes;

  RAREFY_OUT_OF_LINE void operator()(int block) const {
    const auto start = [&](long of) { return first + static_cast<int>(elements * of / blocks); };
    [[maybe_unused]] const FlushToZero flush;
    run_items(*kernel, SimdLanes<Real>{}, {workspace + block * bytes, 1, 0}, start(block), start(block + 1));
  }
};
#endif

// Calls kernel(lanes, element) for every element, with lanes of this precision.
template <class Real = double, class Kernel>
void launch_on_lanes(const Launch& launch, const Kernel& kernel) {
  const std::string& label = label_of<Kernel>();
  if (launch.elements == 0) return;
#if !RAREFY_GPU
  if (launch.form == Form::simd) {
    static const int blocks = concurrency();
    // A page apart, so that no thread's prefetches reach into another's scratch.
    const size_t bytes = (scratch_bytes<SimdLanes<Real>>(kernel, 1) / 4096 + 2) * 4096;
    char* workspace = launch.workspace->at_least(blocks * bytes);
    return launch_on_elements(label, blocks,
                              OnPacks<Real, Kernel>{&kernel, launch.first, launch.elements, blocks, workspace, bytes});
  }
#endif
  if constexpr (runs_on_teams<Kernel>) launch_on_teams<Real>(label, launch, kernel);
}

}  // namespace rarefy::kernels
