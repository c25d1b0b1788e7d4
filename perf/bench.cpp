// Usage: rarefy_bench THREADS UNKNOWNS [--curved] [section.key=value]...     one stage beside a triad, as JSON
//        rarefy_bench --short FILE                                           the short benchmark, on all threads
//        rarefy_bench --describe                                             the machine and the build, as JSON
//        rarefy_bench --launches                                             what the GPU form of a search launches, as
//        JSON
#include <fmt/format.h>

#include <fstream>

#include "case/examples.hpp"
#include "launch_counts.hpp"
#include "rarefy.hpp"
#include "short.hpp"
#include "triad.hpp"

namespace rarefy {
namespace {

// The triad's arrays are as large as g.
Json stage_beside_triad(const std::vector<std::string>& words) {
  start_runtime(std::stoi(words[0]));
  const bool is_curved = words.size() > 2 && words[2] == "--curved";
  const Case of = wave_case(std::stod(words[1]), {words.begin() + (is_curved ? 3 : 2), words.end()}, is_curved);
  const double triad_before = time_triad(of.problem.unknowns());
  std::ofstream("/proc/self/clear_refs") << 5;  // so that the triad does not count in the peak of memory
  Json result = time_stage(of);
  result["triad_ns"] = 1e9 * std::min(triad_before, time_triad(of.problem.unknowns()));
  result["threads"] = thread_count();
  return result;
}

Json launch_counts() {
  const auto on_teams = [](const std::string& example, const std::string& mesh) {
    return read_case({examples().at(example), example, {mesh, "scheme.kernels=fused-team"}});
  };
  const SweepLaunches sweep = count_sweep_launches(on_teams("cylinder_mach10", "mesh.refine=2").problem);
  const Waits waits = count_waits(on_teams("cavity_rarefied", "mesh.elements=12"));
  return {{"cylinder", {{"launches", sweep.launches}, {"teams", sweep.teams}}},
          {"cavity",
           {{"sweeps", waits.sweeps},
            {"launches", waits.launches},
            {"reductions", waits.reductions},
            {"transfers", waits.transfers},
            {"allocations", waits.allocations}}}};
}

int run_benchmark(const std::vector<std::string>& words) {
  if (words.size() == 2 && words[0] == "--short") return run_short_benchmark(words[1]) ? 0 : 1;
  if (words.size() == 1 && words[0] == "--launches") {
    fmt::print("{}\n", launch_counts().dump());
    return 0;
  }
  const bool describes = words.size() == 1 && words[0] == "--describe";
  if (!describes && (words.size() < 2 || words[0].rfind('-', 0) == 0)) {
    throw InputError(
        "usage: rarefy_bench THREADS UNKNOWNS [--curved] [section.key=value]..., or --short FILE, --describe or "
        "--launches");
  }
  fmt::print("{}\n", (describes ? describe_build() : stage_beside_triad(words)).dump());
  return 0;
}

}  // namespace
}  // namespace rarefy

int main(int argc, char** argv) try {
  const int status = rarefy::run_benchmark({argv + 1, argv + argc});
  rarefy::stop_runtime();
  return status;
} catch (const std::exception& error) {
  std::fputs(fmt::format("error: {}\n", error.what()).c_str(), stderr);
  return 2;
}
