#include "support/rig.hpp"

namespace rarefy::test {
namespace {

struct Traffic {
  int allocations = 0;
  int copies = 0;
  uint64_t bytes = 0;
};

Traffic traffic;

void count_allocation(Kokkos_Profiling_SpaceHandle /*space*/, const char* /*label*/, const void* /*at*/,
                      uint64_t /*bytes*/) {
  ++traffic.allocations;
}

void count_copy(Kokkos_Profiling_SpaceHandle /*to*/, const char* /*label*/, const void* /*at*/,
                Kokkos_Profiling_SpaceHandle /*from*/, const char* /*label*/, const void* /*at*/, uint64_t bytes) {
  ++traffic.copies;
  traffic.bytes += bytes;
}

Traffic traffic_of(const std::function<void()>& work) {
  traffic = {};
  Kokkos::Tools::Experimental::set_allocate_data_callback(count_allocation);
  Kokkos::Tools::Experimental::set_begin_deep_copy_callback(count_copy);
  work();
  Kokkos::Tools::Experimental::set_allocate_data_callback(nullptr);
  Kokkos::Tools::Experimental::set_begin_deep_copy_callback(nullptr);
  return traffic;
}

}  // namespace

TEST_CASE("a step allocates nothing, and makes one small copy", "[hooks]") {
  const std::string choice =
      GENERATE("scheme.kernels=fused", "scheme.kernels=split", "scheme.kernels=fused-team", "scheme.preset=paper",
               "scheme.equations=direct", "scheme.equations=navier-stokes", "scheme.variant=1");
  Overrides overrides{choice, "boundary.left={type='wall', temperature=1.1}", "boundary.right=fixed"};
  if (GENERATE(false, true)) {
    overrides.insert(overrides.end(), {"mesh.y=[0, 0.5, 1]", "mesh.nodes=2", "velocity={max=6, points=16}"});
  }
  Simulation simulation(problem_with(overrides));
  simulation.step(1);  // Kokkos sizes its scratch memory in the first launch
  const Traffic step = traffic_of([&] { simulation.step(1); });
  CHECK(step.allocations == 0);
  CHECK(step.copies == 1);
  CHECK(step.bytes <= 256);
  CHECK(traffic_of([&] { static_cast<void>(simulation.snapshot()); }).allocations > 0);  // the hooks do count
}

}  // namespace rarefy::test
