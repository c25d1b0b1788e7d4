// A sweep that keeps no f: where its traces go, and the g that it gives when asked.
#include <map>

#include "case/examples.hpp"
#include "solver/steady/sweep/trace_plan.hpp"
#include "support/rig.hpp"

namespace rarefy::test {
namespace {

Case example_with(const std::string& name, const Overrides& overrides) {
  return read_case({examples().at(name), name, overrides});
}

}  // namespace

// The pool is played through twice, with a label in place of each trace.
TEST_CASE("each task of a sweep reads what its neighbour wrote, and shares nothing with its wavefront") {
  start_runtime();
  const std::string name = GENERATE("cylinder_mach10", "coaxial_cylinders", "sphere");
  const std::string form = GENERATE("scheme.kernels=fused", "scheme.kernels=fused-team");
  const Discretization space(example_with(name, {form}).problem);
  const TracePlan plan(space, space.domain.velocities);
  const std::vector<kernels::SweepTask> tasks = download(plan.tasks);
  std::map<kernels::Place, std::array<int, 3>> written;  // by the element, the side and the first velocity
  int reads = 0;
  int wrong = 0;
  int shared = 0;
  for (const bool is_second : {false, true}) {
    for (const Part& front : plan.stages.at(0)) {
      std::map<kernels::Place, int> users;  // a bin counts as a negative place
      for (int number = front.first, thread = 0; number < front.end(); ++number) {
        const kernels::SweepTask& task = tasks[number];
        thread += task.follows ? 0 : 1;
        const auto use = [&](kernels::Place place) {
          shared += users.try_emplace(place, thread).first->second != thread ? 1 : 0;
        };
        use(-1 - task.bin);
        for (int side = 0; side < 4; ++side) {
          const Link& link = space.problem.mesh->link({task.element, side});
          if (task.enter[side] == kernels::nowhere || link.element < 0) continue;
          use(task.enter[side]);
          ++reads;
          if (is_second && written[task.enter[side]] != std::array{link.element, link.side, task.begin}) ++wrong;
        }
        for (int side = 0; side < 4; ++side) {
          if (task.out[side] == kernels::nowhere) continue;
          use(task.out[side]);
          written[task.out[side]] = {task.element, side, task.begin};
        }
      }
    }
  }
  CHECK(reads > 3 * static_cast<int>(tasks.size()));
  CHECK(wrong == 0);
  CHECK(shared == 0);
  CHECK(plan.has_late_traces());
}

TEST_CASE("the g that a search gives has the stress and the heat flux that it found, and asking changes nothing",
          "[long]") {
  const auto choice = GENERATE(values<Overrides>({{"cavity_rarefied", "mesh.elements=3", "boundary.left=specular"},
                                                  {"cavity_rarefied", "mesh.elements=3", "scheme.precision=mixed"},
                                                  {"slit", "mesh.nodes=2"},
                                                  {"orifice", "mesh.nodes=2"},
                                                  {"poiseuille"}}));
  CAPTURE(choice);
  const Problem problem = example_with(choice[0], {choice.begin() + 1, choice.end()}).problem;
  Simulation left_alone(problem);
  Simulation asked(problem);
  left_alone.solve_steady({1e-6});
  asked.solve_steady({1e-6}, [&](const SteadyOutcome& /*so_far*/) { return !asked.snapshot().g.empty(); });
  const Snapshot without_g = left_alone.snapshot(false);
  const Snapshot with_g = asked.snapshot();
  CHECK(without_g.conserved == with_g.conserved);
  for (const char* field : {"stress_xy", "heat_flux_x"}) {
    const std::vector<double>& expected = without_g.field(field);
    CHECK(largest_difference(with_g.field(field), expected) < 1e-3 * largest_size(expected));
  }
}

TEST_CASE("a search that starts from its own answer, with g, is done at once", "[long]") {
  const auto choice = GENERATE(values<Overrides>({{"micro_channel"},
                                                  {"micro_channel", "scheme.precision=mixed"},
                                                  {"cavity", "boundary.left=specular"},
                                                  {"cylinder_mach10", "mesh.nodes=2"},
                                                  {"sphere", "mesh.nodes=2"},
                                                  {"micro_gap"},
                                                  {"poiseuille", "parameters.delta=10"}}));
  CAPTURE(choice);
  const Problem problem = example_with(choice[0], {choice.begin() + 1, choice.end()}).problem;
  Simulation first(problem);
  first.solve_steady({1e-6});
  Simulation second(problem);
  second.restore(first.snapshot());
  CHECK(second.solve_steady({1e-4}).sweeps == 1);
  CHECK(first.solve_steady({1e-4}).sweeps == 1);
}

TEST_CASE("on triangles, a search without g finds its traces again in fewer sweeps than a new one takes") {
  const Problem problem = example_with("coaxial_cylinders", {"mesh.nodes=2"}).problem;
  Simulation first(problem);
  const int anew = first.solve_steady({1e-8}).sweeps;
  Simulation second(problem);
  second.restore(first.snapshot(false));
  CHECK(second.solve_steady({1e-6}).sweeps < anew - 2);
}

TEST_CASE("between walls, a search goes on from a state without g as if it had not stopped") {
  const Problem problem = example_with("cavity_rarefied", {"mesh.elements=4", "parameters.kn=1"}).problem;
  Simulation first(problem);
  first.solve_steady({1e-8});
  const Snapshot stored = first.snapshot(false);
  Simulation second(problem);
  second.restore(stored);
  CHECK(second.snapshot().g.empty());
  CHECK(second.snapshot().field("stress_xy") == stored.field("stress_xy"));
  CHECK(second.solve_steady({1e-6}).sweeps == 1);
}

}  // namespace rarefy::test
