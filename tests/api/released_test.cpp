// A program written against the C++ API that the manual shows. A change here needs its upgrade step in CHANGELOG.md.
#include <unistd.h>

#include "rarefy.hpp"
#include "support/catch.hpp"

namespace rarefy::test {
namespace {

// Couette flow across y in free flight, set up by hand.
Problem plates_by_hand() {
  const auto constant = [](double value) { return [value](const Point& /*at*/, double /*t*/) { return value; }; };
  Problem problem;
  problem.mesh = std::make_shared<Mesh>(grid_mesh({{0, 1, 2}, {0, 0.5, 1, 3}}, {true, false}));
  problem.nodes = 2;
  problem.gas.knudsen = [](const Point& at) { return 1e8 + at.y; };
  problem.gas.velocity_dimensions = 3;
  problem.velocity = {6, 24, VelocityRule::half_range};
  problem.initial.state = [](const Point& /*at*/) { return GasState{1, 0, 0, 1}; };
  BoundaryCondition still{BoundaryType::wall};
  still.temperature = constant(1);
  BoundaryCondition lid = still;
  lid.velocity_x = [](const Point& at, double /*t*/) { return 0.01 * at.x; };
  problem.conditions = {{}, {}, still, lid};
  return problem;
}

class CountingObserver : public Observer {
 public:
  void on_start(const Case& /*of*/, const Progress& /*progress*/) override { ++starts; }
  void on_step(const Progress& progress) override { steps = progress.steps; }
  void on_iteration(const SteadyOutcome& /*so_far*/) override {}
  void on_warning(const std::string& /*message*/) override {}
  bool wants_stop() override { return false; }

  int starts = 0;
  std::int64_t steps = 0;
};

}  // namespace

TEST_CASE("released API: a problem made by hand") {
  Problem problem = plates_by_hand();
  CHECK((problem.axes() == 2 && problem.elements() == 6));
  CHECK(problem.unknowns() == 6 * 4 * 24 * 24 * 2);

  Simulation simulation(problem, one_rank());
  const WallLoads loads = simulation.wall_loads();
  CHECK_FALSE(loads[0].has_value());
  CHECK(loads[2]->pressure == Approx(1).epsilon(1e-4));
  CHECK(loads[3]->shear == Approx(-0.01 / std::sqrt(2 * M_PI)).epsilon(1e-3));  // the mean speed, times the flux

  const Snapshot start = simulation.snapshot(true);
  CHECK((start.elements == 6 && start.nodes_along_axis() == 2 && start.mesh->edges == problem.mesh->edges));
  CHECK(start.field("knudsen")[0] == 1e8 + start.field("y")[0]);
  CHECK((start.field("x")[4] > 1 && start.field("y")[4] < 0.5));  // x runs fastest
  simulation.step(1);
  CHECK(simulation.progress().step_size == Simulation::first_step(problem));
  CHECK(simulation.check().totals[0] == Approx(6));
  simulation.restore(start);
  CHECK(simulation.progress().steps == 0);

  // What a simulation gives back can be changed, and solved again.
  problem = simulation.problem();
  problem.mesh = std::make_shared<Mesh>(grid_mesh({{0, 4}, {0, 3}}, {true, false}));
  CHECK(Simulation(problem).check().totals[0] == Approx(12));
}

TEST_CASE("released API: a wall that slides drags the gas on a line too") {
  Problem problem = plates_by_hand();
  problem.mesh = std::make_shared<Mesh>(grid_mesh({{0, 1}}));
  problem.conditions = {problem.conditions[2], problem.conditions[2]};
  problem.conditions[1].velocity_y = [](const Point& /*at*/, double /*t*/) { return 0.01; };
  CHECK(Simulation(problem).wall_loads()[1]->shear == Approx(-0.01 / std::sqrt(2 * M_PI)).epsilon(1e-3));

  problem.conditions[1].velocity_y = [](const Point& /*at*/, double t) { return t; };
  CHECK_THROWS_WITH(Simulation(problem).advance_to(1), Catch::Matchers::EndsWith("Set gas.tangential"));
}

TEST_CASE("released API: a problem whose parts do not fit is refused") {
  Problem problem = plates_by_hand();
  problem.conditions[0].type = BoundaryType::specular;
  CHECK_THROWS_WITH(Simulation(problem), Catch::Matchers::StartsWith("the boundary left must be periodic in both"));
  problem.conditions.pop_back();
  CHECK_THROWS_AS(Simulation(problem), InputError);
  CHECK_THROWS_AS(Simulation(Problem{}), InputError);
  CHECK_THROWS_AS(grid_mesh({{0, 2, 1}}), InputError);
}

TEST_CASE("released API: a problem that was read can be turned about the axis") {
  const std::vector<std::string> keys{"mesh.elements=2", "boundary.bottom=specular", "scheme.equations=navier-stokes"};
  Problem problem = read_case({examples().at("cavity"), "cavity", keys}).problem;
  problem.is_axisymmetric = true;
  problem.velocity.speeds = problem.velocity.angles = 12;
  CHECK(Simulation(problem).measure().totals[0] == Approx(M_PI));  // a cylinder of radius 1, length 1 and density 1
}

TEST_CASE("released API: a case, its run and its frame") {
  CaseSource source{examples().at("sod"),
                    "sod",
                    {"time.end=0.01"},
                    {{"gas.knudsen", [](const Point& at) { return 1 + at.x * at.x; }}},
                    &one_rank()};
  CHECK(space_dimensions(source) == 1);
  const Case of = read_case(source);
  CHECK((of.end == 0.01 && !of.steady && of.memory_bytes > 0 && of.problem.gas.knudsen({2}) == 5));
  CHECK(of.problem.conditions[0].type == BoundaryType::fixed);
  CHECK(of.problem.initial.state(of.problem.mesh->high).density == 0.125);
  CHECK(read_continued_case(source, of.toml).toml == of.toml);

  const Path folder = std::filesystem::temp_directory_path() / ("rarefy-api-" + std::to_string(getpid()));
  CountingObserver observer;
  const Summary summary = run_case(source, of, folder, ExistingResults::replace, observer);
  CHECK((summary.status == "done" && observer.starts == 1 && observer.steps == summary.progress.steps));
  CHECK((summary.version == version() && summary.backend == backend_name() && summary.threads == thread_count()));
  CHECK_THROWS_AS(run_case(source, folder, ExistingResults::refuse, observer), InputError);

  const Frame frame = read_frame(folder / "frame_00001.h5");
  write_frame(folder / "copy.h5", {frame.snapshot, frame.case_toml, false}, version(), backend_name());
  CHECK(read_frame(folder / "copy.h5", one_rank()).snapshot.g == frame.snapshot.g);
  CHECK_THROWS_AS(read_frame(folder / "history.csv"), DamagedFrame);
  std::filesystem::remove_all(folder);
}

TEST_CASE("released API: a case's walls are functions of a point and of time") {
  const Case of = read_case({examples().at("cavity"), "cavity", {"boundary.top.temperature=1 + x + 10 * y"}});
  CHECK(of.problem.conditions[3].temperature({0.25, 1}, 0) == 11.25);
}

}  // namespace rarefy::test
