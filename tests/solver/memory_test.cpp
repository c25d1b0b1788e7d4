// The estimates of memory, against what Kokkos allocates.
#include <map>
#include <string_view>

#include "support/rig.hpp"

namespace rarefy::test {
namespace {

struct Holdings {
  std::map<const void*, uint64_t> blocks;
  double now = 0, peak = 0, workspace = 0;
};

Holdings holdings;

void note_allocation(Kokkos_Profiling_SpaceHandle /*space*/, const char* label, const void* at, uint64_t bytes) {
  const std::string_view name = label;
  if (name.find("mirror") != std::string_view::npos && name != "rarefy::v_mirrors") return;  // the host's
  holdings.blocks[at] = bytes;
  holdings.peak = std::max(holdings.peak, holdings.now += static_cast<double>(bytes));
  if (name == "rarefy::workspace") holdings.workspace = static_cast<double>(bytes);
}

void note_release(Kokkos_Profiling_SpaceHandle /*space*/, const char* /*label*/, const void* at, uint64_t /*bytes*/) {
  holdings.now -= static_cast<double>(std::exchange(holdings.blocks[at], 0));
}

Case cavity(Overrides overrides) {
  const char* const text = R"(
    gas.knudsen = 0.1
    mesh = { x = [0, 1], y = [0, 1], elements = 6 }
    initial = { density = 1, pressure = 1 }
    scheme.kernels = "fused-team"
    [boundary]
    left = { type = "wall", temperature = 1.1 }
    right = { type = "wall", temperature = 1 }
    bottom = { type = "wall", temperature = 1 }
    top = "specular")";
  if (std::find(overrides.begin(), overrides.end(), "time.steady=0.1") == overrides.end())
    overrides.emplace_back("time.end=1");
  return read_case({text, "test", overrides});
}

Holdings holdings_of(const Case& of) {
  start_runtime();
  holdings = {};
  Kokkos::Tools::Experimental::set_allocate_data_callback(note_allocation);
  Kokkos::Tools::Experimental::set_deallocate_data_callback(note_release);
  {
    Simulation simulation(of.problem);
    of.steady ? static_cast<void>(simulation.solve_steady(*of.steady)) : simulation.checked_step(1);
    static_cast<void>(simulation.snapshot());
  }
  Kokkos::Tools::Experimental::set_allocate_data_callback(nullptr);
  Kokkos::Tools::Experimental::set_deallocate_data_callback(nullptr);
  return holdings;
}

}  // namespace

TEST_CASE("the estimate of a device's memory covers all that a run takes", "[hooks]") {
  const std::string precision = GENERATE("scheme.precision=double", "scheme.precision=mixed");
  const std::string choice = GENERATE("mesh.nodes=3", "scheme.variant=1", "scheme.equations=direct", "time.steady=0.1");
  CAPTURE(precision, choice);
  const Case of = cavity({precision, choice, "mesh.elements=4"});
  const Holdings held = holdings_of(of);
  CHECK(held.peak > 4.0 * of.problem.unknowns());
  CHECK(held.peak - held.workspace < of.array_bytes);
  CHECK(held.workspace < of.device_bytes - of.array_bytes);
}

TEST_CASE("so does it where multigrid solves the fluid equations", "[hooks]") {
  const Case of = cavity({"time.steady=0.1", "scheme.equations=navier-stokes", "mesh.elements=[17, 13]"});
  const Holdings held = holdings_of(of);
  CHECK(held.peak - held.workspace < of.array_bytes);
  CHECK(held.peak > 0.6 * of.array_bytes);
}

TEST_CASE("a search that runs out of memory says so, and keeps a gas that it can resume from", "[hooks]") {
  const Case of = cavity({"time.steady=0.1", "mesh.elements=2"});
  Simulation simulation(of.problem);
  Kokkos::Tools::Experimental::set_push_region_callback([](const char* name) {
    if (std::string_view(name) == "rarefy::direct_factors") throw std::bad_alloc();
  });
  CHECK_THROWS_WITH(simulation.solve_steady({1e-6}),
                    Catch::Matchers::EndsWith("with mpirun") &&
                        Catch::Matchers::StartsWith("no steady state: the search ran out of memory"));
  Kokkos::Tools::Experimental::set_push_region_callback(nullptr);
  CHECK(simulation.snapshot().g.empty());  // and not one of zeros
  CHECK(simulation.solve_steady({1e-6}).converged);
}

TEST_CASE("the default case in a plane has all its scratch in shared memory, and mixed precision halves the rest",
          "[hooks]") {
  const Case full = cavity({});
  const Case single = cavity({"scheme.precision=mixed"});
  const Holdings in_doubles = holdings_of(full);
  const Holdings in_floats = holdings_of(single);
  CHECK(in_doubles.workspace == 0);
  CHECK(in_floats.workspace == 0);
  CHECK(in_floats.peak < 0.6 * in_doubles.peak);  // so small a mesh is much boundary, and has no output here
  if (!backend_is_gpu()) CHECK(single.memory_bytes < 0.55 * full.memory_bytes);
}

}  // namespace rarefy::test
