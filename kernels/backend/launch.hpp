// Launches a kernel over the elements, in the form that suits the backend.
#pragma once

#include <string>
#include <type_traits>

#include "kernels/backend/simd_lanes.hpp"
#include "kernels/backend/team_lanes.hpp"

namespace rarefy::kernels {

// All that the kernels with a velocity axis know at compile time.
template <int Axes, int Distributions>
struct Shape {
  static constexpr int axes = Axes;
  static constexpr int distributions = Distributions;
};

enum class Form { simd, team };

// The loops of one launch.
struct Launch {
  Form form;
  int elements;
  int threads;  // of a team
  int velocities;
  int scratch_size;          // doubles for each element in flight
  Span<double**> workspace;  // (thread, scratch_size): the SIMD form's scratch
  int first = 0;             // element

  [[nodiscard]] Launch over(int first_element, int count) const {
    return {form, count, threads, velocities, scratch_size, workspace, first_element};
  }
};

template <int Value>
using Constant = std::integral_constant<int, Value>;

// Turns the number of space dimensions into a compile-time constant.
template <class Body>
void with_axes(int axes, const Body& body) {
  axes == 1 ? body(Constant<1>{}) : body(Constant<2>{});
}

// Makes a kernel's launch a template, so that only the files which call it compile the kernel.
template <class Kernel, class Wanted>
using IfSame = std::enable_if_t<std::is_same_v<Kernel, Wanted>, bool>;

template <int Axes, class Kernel>
struct OnMesh {
  Kernel kernel;
  int first;

  RAREFY_OUT_OF_LINE void operator()(int i) const { kernel.template on<Axes>(first + i); }
};

// Calls kernel.on<Axes>(element) for every element, for the axes of the kernel's domain.
template <class Kernel>
void launch_on_mesh(const std::string& label, const Launch& launch, const Kernel& kernel) {
  with_axes(kernel.domain.axes, [&](auto axes) {
    launch_on_elements(label, launch.elements, OnMesh<decltype(axes)::value, Kernel>{kernel, launch.first});
  });
}

template <class Kernel>
struct OnTeams {
  Kernel kernel;
  int first;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Team& team, double* scratch) const {
    kernel(TeamLanes{team, scratch}, first + team.league_rank());
  }
};

template <class Kernel>
void launch_on_teams(const std::string& label, const Launch& launch, const Kernel& kernel) {
  const int lanes = launch.velocities > 16 ? 32 : 16;
  launch_league(label, {launch.elements, launch.threads, lanes, launch.scratch_size},
                OnTeams<Kernel>{kernel, launch.first});
}

#if !RAREFY_GPU
// Each thread sweeps one block of elements, so that a neighbour's rows are still in its cache.
template <class Kernel>
struct OnPacks {
  const Kernel* kernel;
  const Launch* launch;

  RAREFY_OUT_OF_LINE void operator()(int block) const {
    const long blocks = launch->workspace.extent_int(0);
    const auto begin = static_cast<int>(launch->elements * long{block} / blocks);
    const auto end = static_cast<int>(launch->elements * (block + 1L) / blocks);
    [[maybe_unused]] const FlushToZero flush;
    const SimdLanes lanes{&launch->workspace(block, 0)};
    for (int element = begin; element < end; ++element) (*kernel)(lanes, launch->first + element);
  }
};
#endif

// Calls kernel(lanes, element) for every element.
template <class Kernel>
void launch_on_lanes(const std::string& label, const Launch& launch, const Kernel& kernel) {
#if !RAREFY_GPU
  if (launch.form == Form::simd) {
    launch_on_elements(label, launch.workspace.extent_int(0), OnPacks<Kernel>{&kernel, &launch});
    return;
  }
#endif
  launch_on_teams(label, launch, kernel);
}

// Turns the number of reduced distributions into a Shape.
template <int Axes, class Body>
void with_distributions(int distributions, const Body& body) {
  if constexpr (Axes == 1) {
    if (distributions == 5) return body(Shape<1, 5>{});
    if (distributions == 3) return body(Shape<1, 3>{});
  }
  distributions == 1 ? body(Shape<Axes, 1>{}) : body(Shape<Axes, 2>{});
}

}  // namespace rarefy::kernels
