// A program written against the released C++ API. It must keep compiling and working as it stands: only add to it.
#include <unistd.h>

#include "rarefy.hpp"
#include "support/catch.hpp"

namespace rarefy::test {
namespace {

// Couette flow across y in free flight, set up by hand and by position, as a user's program may.
Problem plates_by_hand() {
  const auto constant = [](double value) { return Function([value](double /*t*/) { return value; }); };
  const GasSettings gas{Bivariate<>{[](double /*x*/, double y) { return 1e8 + y; }},
                        3,
                        CollisionModel::bgk,
                        1,
                        std::nullopt,
                        {0, 0},
                        true,
                        std::nullopt};
  const InitialState rest{[](double /*x*/) { return GasState{1, 0, 0, 1}; }, Deviation::none, {}};
  const Scheme scheme{Preset::robust,
                      Equations::micro_macro,
                      2,
                      FluxChoice::left_right,
                      Integrator::ars443,
                      LimiterChoice::automatic,
                      20,
                      KernelPath::fused,
                      0.2};
  const Boundary still{BoundaryType::wall, 0, constant(1), {}, constant(1), constant(0)};
  Boundary lid = still;
  lid.velocity_x = Bivariate<>{[](double /*t*/, double x) { return 0.01 * x; }};
  return {gas, {0, 1, 2}, 2, {6, 24, VelocityRule::half_range}, rest, {}, scheme, {0, 0.5, 1, 3}, {still, lid}};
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
  CHECK((problem.axes() == 2 && problem.elements() == 6 && problem.elements_along(1) == 3 && problem.sides() == 4));
  CHECK((problem.length(1) == 3 && problem.volume() == 6 && problem.edges_along(0).size() == 3));
  CHECK((problem.lines() == 2 && problem.element_nodes() == 4 && problem.components() == 4));
  CHECK((problem.is_periodic(0) && problem.has_end(BoundaryType::wall) && problem.side(3).is_solid()));
  CHECK(problem.unknowns() == 6 * 4 * 24 * 24 * problem.reduced_distributions());
  CHECK(value_at(problem.y_boundary[1].speed(1), Point{0, 2}) == 0.02);

  Simulation simulation(problem, one_rank());
  const WallLoads loads = simulation.y_wall_loads();
  CHECK_FALSE(simulation.wall_loads()[0].has_value());
  CHECK(loads[0]->pressure == Approx(1).epsilon(1e-4));
  CHECK(loads[1]->shear == Approx(-0.01 / std::sqrt(2 * M_PI)).epsilon(1e-3));  // the mean speed, times the flux

  const Snapshot start = simulation.snapshot(true);
  CHECK((start.elements == 6 && start.nodes_along_axis() == 2 && start.y_edges == problem.y_edges));
  CHECK(start.field("knudsen")[0] == 1e8 + start.field("y")[0]);
  CHECK((start.field("x")[4] > 1 && start.field("y")[4] < 0.5));  // x runs fastest
  simulation.step(1);
  CHECK(simulation.progress().step_size == Simulation::first_step(problem));
  CHECK(simulation.check().totals[0] == Approx(6));
  simulation.restore(start);
  CHECK(simulation.progress().steps == 0);

  // What a simulation gives back can be changed, and solved again.
  problem = simulation.problem();
  problem.edges = {0, 4};
  CHECK(Simulation(problem).check().totals[0] == Approx(12));
}

TEST_CASE("released API: a case, its run and its frame") {
  CaseSource source{examples().at("sod"),
                    "sod",
                    {"time.end=0.01"},
                    {{"gas.knudsen", [](double x) { return 1 + x * x; }}},
                    &one_rank()};
  CHECK_FALSE(has_two_dimensions(source));
  const Case of = read_case(source);
  CHECK((of.end == 0.01 && !of.steady && of.memory_bytes > 0 && of.problem.gas.knudsen(2) == 5));
  CHECK(of.problem.boundary[0].type == BoundaryType::fixed);
  CHECK(of.problem.initial.state(of.problem.boundary[1].sample_at).density == 0.125);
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

TEST_CASE("released API: a case's walls are functions of time and of the coordinate along them") {
  const Case of = read_case({examples().at("cavity"), "cavity", {"boundary.top.temperature=1 + x + 10 * y"}});
  CHECK(value_at(of.problem.y_boundary[1].temperature, 0, 0.25) == 1.25 + 10 * of.problem.y_edges.back());
}

}  // namespace rarefy::test
