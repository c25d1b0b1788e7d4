// Mixed precision against double precision, and against the conservation laws.
#include "support/cases.hpp"

namespace rarefy::test {
namespace {

Overrides joined(Overrides first, const Overrides& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Problem mixed(const Overrides& overrides) { return problem_with(joined(overrides, {"scheme.precision=mixed"})); }

Overrides wave(double amplitude, double knudsen) {
  return {"mesh={x=[0, 1], elements=12}", fmt::format("gas.knudsen={}", knudsen),
          fmt::format("initial.density=1 + {} * sin(2 * pi * x)", amplitude),
          fmt::format("initial.velocity_x={} * cos(2 * pi * x)", amplitude)};
}

const Overrides plane{"mesh={x=[0, 0.3, 0.6, 1], y=[0, 0.4, 1]}", "velocity={max=7, points=19}",
                      "initial.velocity_y=0.1 * sin(2 * pi * (x + y))"};

// The largest difference in density, velocity and temperature, each over its unit.
double difference(const Snapshot& a, const Snapshot& b, double density = 1, double speed = 1, double temperature = 1) {
  return std::max({largest_difference(a.field("density"), b.field("density")) / density,
                   largest_difference(a.field("velocity_x"), b.field("velocity_x")) / speed,
                   largest_difference(a.field("temperature"), b.field("temperature")) / temperature});
}

Snapshot at_time(const Problem& problem, double time) {
  Simulation simulation(problem);
  simulation.advance_to(time);
  return simulation.snapshot();
}

// One for each number of reduced distributions, collision model and path of the kernels.
const std::vector<Overrides> variants{
    {"gas.velocity_dimensions=3", "gas.collisions=es-bgk"},
    {"gas.velocity_dimensions=3", "initial.velocity_y=0.1 * sin(2 * pi * x)", "gas.collisions=es-bgk"},
    {"gas.velocity_dimensions=3", "initial.velocity_y=0.1 * sin(2 * pi * x)", "gas.collisions=shakhov"},
    {"scheme.kernels=split"},
    {"scheme.kernels=fused-team", "scheme.integrator=ars222"},
    {"scheme.variant=1"},
    {"gas.knudsen=0.01 + 0.1 * sin(pi * x)^2"},
    joined(plane, {"gas.velocity_dimensions=2", "gas.collisions=es-bgk"}),
    joined(plane, {"gas.velocity_dimensions=3", "gas.collisions=shakhov"})};

}  // namespace

TEST_CASE("in mixed precision a flow differs from double precision by under 2e-5 of its amplitude", "[long]") {
  const double amplitude = GENERATE(0.2, 1e-5);
  const double knudsen = GENERATE(1e-8, 1e-4, 1e-2, 1.0, 100.0);
  CAPTURE(amplitude, knudsen);
  const Overrides flow = joined(wave(amplitude, knudsen), {"mesh.elements=48"});
  const Snapshot single = at_time(mixed(flow), 1);
  const Snapshot full = at_time(problem_with(flow), 1);
  CHECK(single.progress.steps > 500);
  CHECK(single.g != full.g);
  CHECK(difference(single, full) < 2e-5 * amplitude);
}

TEST_CASE("round-off does not pile up in free flight, where nothing damps it", "[long]") {
  const Overrides flow = joined(wave(0.2, 100), {"mesh.elements=48", "velocity={max=7, points=24}"});
  const Snapshot single = at_time(mixed(flow), 4);
  CHECK(single.progress.steps > 8000);
  CHECK(difference(single, at_time(problem_with(flow), 4)) < 2e-5 * 0.2);
}

TEST_CASE("mixed precision is as close in SI units, from a high vacuum to many atmospheres") {
  const double amplitude = GENERATE(0.2, 1e-5);
  const auto [pressure, length] =
      GENERATE(std::pair{1e-9, 1.0}, std::pair{1.0, 1e-2}, std::pair{1e7, 1e-6}, std::pair{1e5, 10.0});
  CAPTURE(amplitude, pressure, length);
  const std::string text = fmt::format(R"toml(
    gas.species = "argon"
    mesh = {{ x = [0, {1}], elements = 12 }}
    initial = {{ pressure = "{0} * (1 + {2} * sin(2 * pi * x / {1}))", temperature = 300 }}
    time.end = 1)toml",
                                       pressure, length, amplitude);
  const auto solve = [&, end = length / 250](const char* precision) {
    return at_time(read_case({text, "test", {precision}}).problem, end);
  };
  const Snapshot full = solve("scheme.precision=double");
  CHECK(difference(solve("scheme.precision=mixed"), full, largest_size(full.field("density")), 250, 300) <
        2e-5 * amplitude);
}

TEST_CASE("mixed precision conserves, and agrees with double precision, for every model and path") {
  const Overrides flow = joined(wave(0.2, 0.1), GENERATE(from_range(variants)));
  CAPTURE(flow);
  Simulation simulation(mixed(flow));
  const std::vector<double> start = totals(simulation.snapshot());
  simulation.advance_to(0.1);
  const Snapshot end = simulation.snapshot();
  CHECK(largest_difference(totals(end), start) < 1e-12);
  CHECK(difference(end, at_time(problem_with(flow), 0.1)) < 2e-5 * 0.2);
}

TEST_CASE("mixed precision agrees with double precision at every kind of boundary, and under a force") {
  const Overrides ends =
      GENERATE(Overrides{"boundary.left={type='wall', temperature=1.2, accommodation=0.7}", "boundary.right=specular"},
               Overrides{"boundary.left=fixed", "boundary.right=outflow", "initial.deviation=chapman-enskog"},
               Overrides{"boundary.left=fixed", "boundary.right=fixed", "initial.deviation=chapman-enskog",
                         "scheme.preset=paper"},
               Overrides{"boundary.left={type='mass-flow', mass_flow=0.1, temperature=1}",
                         "boundary.right={type='pressure', pressure=1, temperature=1}"},
               Overrides{"gas.force=[0.3, 0]"});
  const Overrides flow = joined(wave(0.2, 0.05), ends);
  CAPTURE(flow);
  CHECK(difference(at_time(mixed(flow), 0.2), at_time(problem_with(flow), 0.2)) < 2e-5 * 0.2);
}

TEST_CASE("in mixed precision, steps that fall back on f conserve too") {
  const Problem problem = mixed({"mesh={x=[0, 1], elements=20}", "gas.knudsen=1", "velocity={max=10, points=64}",
                                 "initial={density='abs(x - 0.5) < 0.2 ? 1 : 1e-8', temperature=1}"});
  Simulation simulation(problem);
  const std::vector<double> start = totals(simulation.snapshot());
  const Snapshot end = after_steps(simulation, 60);
  CHECK(end.progress.direct_steps > 0);
  CHECK(largest_difference(totals(end), start) < 1e-12);
}

TEST_CASE("a resumed run in mixed precision has the bits of an unbroken one") {
  const Problem problem = mixed(joined(wave(0.2, 3e-3), GENERATE(from_range(variants))));
  Simulation resumed(problem);
  resumed.restore(after_steps(problem, 3));
  const Snapshot found = after_steps(resumed, 4);
  const Snapshot unbroken = after_steps(problem, 7);
  CHECK(found.conserved == unbroken.conserved);
  CHECK(found.g == unbroken.g);
}

TEST_CASE("a steady state in mixed precision meets its goal, however slow the flow or tight the goal") {
  const double speed = GENERATE(1.0, 1e-5);
  const double knudsen = GENERATE(1e-4, 0.02, 10.0);
  const double goal = GENERATE(1e-5, 1e-9);
  const std::string model = GENERATE("bgk", "es-bgk", "shakhov");
  CAPTURE(speed, knudsen, goal, model);
  const Overrides gap{"gas.velocity_dimensions=3", "gas.collisions=" + model, fmt::format("gas.knudsen={}", knudsen),
                      "boundary.left={type='wall', temperature=1}",
                      fmt::format("boundary.right={{type='wall', temperature=1, velocity_y={}}}", speed)};
  const auto profile = [](const Problem& problem, double residual) {
    Simulation simulation(problem);
    CHECK(simulation.solve_steady({residual, 100}).converged);
    return simulation.snapshot().field("velocity_y");
  };
  CHECK(largest_difference(profile(mixed(gap), goal), profile(problem_with(gap), 1e-10)) < 10 * goal * speed + 1e-11);
}

// The last is too slender for factors in floats.
TEST_CASE("so does one in a plane, in about as many sweeps") {
  const Overrides vessel =
      GENERATE(Overrides{}, Overrides{"gas.knudsen=0.003"}, Overrides{"scheme.kernels=fused-team", "mesh.nodes=2"},
               Overrides{"boundary.left={type='pressure', pressure=1.2, temperature=1}", "boundary.right=vacuum"},
               Overrides{"mesh.x=[0, 3000]", "boundary.left={type='pressure', pressure=1.1, temperature=1}",
                         "boundary.right={type='pressure', pressure=1, temperature=1}"});
  CAPTURE(vessel);
  Overrides flow{"mesh={x=[0, 1], y=[0, 1], elements=[4, 3]}", "velocity={max=6, points=16, rule='half-range'}",
                 "boundary.top={type='wall', temperature=1, velocity_x=0.1}"};
  for (const char* side : {"left", "right", "bottom"})
    flow.push_back(fmt::format("boundary.{}={{type='wall', temperature=1}}", side));
  Simulation single(mixed(joined(flow, vessel)));
  Simulation full(problem_with(joined(flow, vessel)));
  const SteadyOutcome found = single.solve_steady({1e-6, 100});
  const SteadyOutcome expected = full.solve_steady({1e-6, 100});
  CHECK(found.converged);
  CHECK(found.sweeps <= 1.2 * expected.sweeps + 2);
  CHECK(difference(single.snapshot(), full.snapshot()) < 1e-5);
}

TEST_CASE("mixed precision refuses a g that 32 bits cannot hold") {
  CHECK_THROWS_WITH(Simulation(mixed({"gas.knudsen=1e-30"})),
                    "the domain is over 1e20 free paths long, and g would leave the range of 32 bits. "
                    "Set scheme.precision = \"double\", or scheme.equations = \"euler\"");
}

}  // namespace rarefy::test
