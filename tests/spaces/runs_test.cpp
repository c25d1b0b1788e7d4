// Runs the GPU form of every kernel, and all that the host does around them, under the guard.
#include <unistd.h>

#include "run/convergence.hpp"
#include "run/description.hpp"
#include "spaces/guard.hpp"
#include "support/kernel_tour.hpp"

namespace rarefy::test {

TEST_CASE("every kernel keeps to the device's memory, and the host to its own") {
  tour_every_kernel([](Problem problem, const Work& work, const Ranks& ranks, double /*tolerance*/) {
    if (problem.scheme.kernels == KernelPath::fused) problem.scheme.kernels = KernelPath::fused_team;
    Simulation simulation(problem, ranks);
    const long before = spaces::guarded_launches();
    work(simulation);
    CHECK(spaces::guarded_launches() > before);
    CHECK(std::isfinite(simulation.measure().totals[0]));
    CHECK(std::isfinite(largest_size(simulation.snapshot().conserved)));
  });
}

TEST_CASE("so does a whole run, with its frames and its restart") {
  const Overrides choices = GENERATE(values<Overrides>({
      {"sod", "time.end=0.005"},
      {"sod", "time.end=0.005", "scheme.equations=direct"},
      {"pump_down", "time.end=1e-6"},
      {"poiseuille", "time.steady=1e-3", "scheme.accuracy=0.001"},
      {"nitrogen_shock", "time.steady=1e-3"},
      {"micro_channel", "time.steady=1e-2", "mesh.elements=[3, 2]", "scheme.accuracy=0.5"},
      {"cavity", "time.steady=1e-3", "mesh.elements=3", "scheme.equations=navier-stokes"},
      {"orifice", "time.steady=0.1", "mesh.nodes=2"},
  }));
  const std::string precision = GENERATE("scheme.precision=double", "scheme.precision=mixed");
  CAPTURE(choices, precision);
  CaseSource source{examples().at(choices[0]), choices[0], {choices.begin() + 1, choices.end()}};
  source.overrides.insert(source.overrides.begin(), {"scheme.accuracy=0", precision, "scheme.kernels=fused-team"});
  const Path folder = std::filesystem::temp_directory_path() / ("rarefy-spaces-" + std::to_string(getpid()));
  Observer nobody;
  CHECK(run_case(source, folder, ExistingResults::replace, nobody).status == "done");
  CHECK(run_case(source, folder, ExistingResults::resume, nobody).status == "done");
  std::filesystem::remove_all(folder);
}

TEST_CASE("so do the commands check and converge") {
  const CaseSource source{examples().at("smooth"), "smooth", {"time.end=0.001", "scheme.kernels=fused-team"}};
  CHECK(describe(read_case(source)).find("# run time") != std::string::npos);
  CHECK(study_convergence(source, {4, 8}, [](const std::string& /*warning*/) {}).rows.size() == 1);
}

}  // namespace rarefy::test
