#include "search.hpp"

#include "solver/runtime/profile.hpp"
#include "solver/simulation.hpp"

namespace rarefy {

Json time_search(const Case& of, const std::string& boundary, double BoundaryLoad::*load) {
  Simulation simulation(of.problem);
  const Profiler profiler;
  const SteadyOutcome outcome = simulation.solve_steady(*of.steady);
  const std::vector<TimedPart> parts = Profiler::parts();

  Json result{{"unknowns", of.problem.unknowns()},
              {"sweeps", outcome.sweeps},
              {"seconds", seconds_of(parts, true) + seconds_of(parts, false)},
              {"outside_kernels", seconds_of(parts, false)}};
  std::int64_t launches = 0;
  for (const TimedPart& part : parts) {
    result["parts"][part.name] = part.seconds;
    launches += part.is_kernel ? part.calls : 0;
  }
  result["launches"] = launches;
  for (const BoundaryLoad& loads : simulation.boundary_loads()) {
    if (loads.name == boundary) result["answer"] = loads.*load;
  }
  return result;
}

}  // namespace rarefy
