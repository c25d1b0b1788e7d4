#include "launch_counts.hpp"

#include <string_view>

#include "solver/runtime/runtime.hpp"
#include "solver/simulation.hpp"
#include "solver/steady/sweep/trace_plan.hpp"

namespace rarefy {
namespace {

Waits counted;

void note_launch(const char* /*name*/, uint32_t /*device*/, uint64_t* /*number*/) { ++counted.launches; }

void note_reduction(const char* /*name*/, uint32_t /*device*/, uint64_t* /*number*/) {
  ++counted.launches;
  ++counted.reductions;
}

// Each transfer makes a mirror on the host.
void note_allocation(Kokkos_Profiling_SpaceHandle /*space*/, const char* label, const void* /*at*/,
                     uint64_t /*bytes*/) {
  ++(std::string_view(label).find("mirror") != std::string_view::npos ? counted.transfers : counted.allocations);
}

void listen(bool starts) {
  namespace tools = Kokkos::Tools::Experimental;
  tools::set_begin_parallel_for_callback(starts ? note_launch : nullptr);
  tools::set_begin_parallel_reduce_callback(starts ? note_reduction : nullptr);
  tools::set_allocate_data_callback(starts ? note_allocation : nullptr);
}

}  // namespace

SweepLaunches count_sweep_launches(const Problem& problem) {
  start_runtime();
  const Discretization space(problem);
  const TracePlan plan(space, space.domain.velocities);
  SweepLaunches found{plan.stages.at(0).size(), 0};
  for (const Part& front : plan.stages.at(0)) found.teams += front.count;
  return found;
}

// The set-up, which the first iteration holds, is left out.
Waits count_waits(const Case& of) {
  Simulation simulation(of.problem);
  counted = {};
  const SteadyOutcome outcome = simulation.solve_steady(*of.steady, [](const SteadyOutcome& so_far) {
    if (so_far.iterations == 1) counted.sweeps = -so_far.sweeps;
    listen(so_far.iterations > 0 && !so_far.converged);
    return true;
  });
  counted.sweeps += outcome.sweeps;
  return counted;
}

}  // namespace rarefy
