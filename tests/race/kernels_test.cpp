// Runs every kernel with a thread for each lane. The sanitizer ends the program at the first race.
#include <cxxabi.h>

#include <memory>

#include "race/parallel.hpp"
#include "support/kernel_tour.hpp"

namespace rarefy::test {
namespace {

// Lanes add in another order, and that is all that may differ from one thread.
void compare_with_one_thread(const Problem& problem, const Work& work, const Ranks& ranks, double tolerance) {
  const auto solve = [&](bool on_many_threads) {
    race::on_many_threads = on_many_threads;
    Simulation simulation(problem, ranks);
    work(simulation);
    return simulation.snapshot();
  };
  const Snapshot expected = solve(false);
  const Snapshot found = solve(true);
  CHECK(largest_difference(found.conserved, expected.conserved) < tolerance);
  CHECK(largest_difference(found.g, expected.g) < tolerance);
}

std::string demangled(const std::string& name) {
  const std::unique_ptr<char, void (*)(void*)> text(abi::__cxa_demangle(name.c_str(), nullptr, nullptr, nullptr), free);
  return text ? text.get() : name;
}

}  // namespace

TEST_CASE("every kernel runs without a race, and gives the answer of one thread") {
  tour_every_kernel(compare_with_one_thread);
  REQUIRE_FALSE(race::checked_kernels().empty());
  for (const auto& [name, has_run] : race::checked_kernels()) {
    if (demangled(name).rfind("rarefy::test::", 0) == 0) continue;  // a planted fault
    INFO("no case in tests/support/kernel_tour.cpp launches " << demangled(name));
    CHECK(has_run);
  }
}

TEST_CASE("threads meet at one address for a node at most, never for each velocity") {
  const auto accesses = [](const char* points) {
    race::shared_accesses = 0;
    Simulation simulation(problem_with({points}));
    simulation.checked_step(1);
    return race::shared_accesses.load();
  };
  const long on_coarse_grid = accesses("velocity.points=46");
  CHECK(on_coarse_grid > 0);
  CHECK(accesses("velocity.points=92") == on_coarse_grid);
}

}  // namespace rarefy::test
