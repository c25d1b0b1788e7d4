// Properties of the scheme in two dimensions, over seeded random meshes, orders, gases, states and ends.
#include "support/cases.hpp"
#include "support/random.hpp"

namespace rarefy::test {
namespace {

// Its keys and formulas are written in A and B, which stand for x and y, or for y and x.
class RandomPlane : Random {
 public:
  RandomPlane(int seed, bool periodic) : Random(seed) {
    const auto wave = [&](double mean) {
      return fmt::format("{} + {} * sin(2 * pi * (A + 2 * B) + {})", mean, uniform(0, 0.2), uniform(0, 6));
    };
    entries_ = {
        fmt::format("mesh.A=[0, {}, 0.7, 1]", uniform(0.2, 0.5)),
        fmt::format("mesh.B=[0, {}, 1]", uniform(0.3, 0.7)),
        fmt::format("mesh.nodes={}", seed % 16 == 1 ? 6 : 1 + pick(4)),
        fmt::format("gas.velocity_dimensions={}", 2 + pick(2)),
        fmt::format("scheme.variant={}", 1 + pick(2)),
        "scheme.equations=" + Overrides{"micro-macro", "micro-macro", "direct", "navier-stokes", "euler"}.at(seed % 5),
        "scheme.flux=" + one_of({"left-right", "central", "right-left"}),
        "gas.collisions=" + one_of({"bgk", "es-bgk", "shakhov"}),
        "scheme.preset=" + one_of({"robust", "robust", "paper"}),
        fmt::format("velocity={{max=7.5, points={}, rule='midpoint'}}", 17 + pick(4)),
        fmt::format("gas.knudsen={} * ({})", std::pow(10, uniform(-8, 1)), wave(1)),
        "initial.density=" + wave(1),
        "initial.pressure=" + wave(1),
        "initial.velocity_A=" + wave(uniform(-0.5, 0.5)),
        "initial.velocity_B=" + wave(uniform(-0.5, 0.5))};
    for (size_t side = 0; side < ends_.size(); ++side) {
      const std::string wall =
          fmt::format("{{type='wall', temperature='1 + A * B / 4', accommodation=0.7, velocity_{}='(A + B + t) / 8'}}",
                      side < 2 ? 'B' : 'A');
      ends_.at(side) = periodic ? "periodic"
                                : one_of({"fixed", "outflow", "specular", wall, "vacuum",
                                          "{type='wall', heat_flux='A / 50', sticking='B / 4'}",
                                          "{type='inflow', pressure='1 + A / 4', temperature=1, velocity_A=0.1}",
                                          "{type='pressure', pressure='1 + B / 8', temperature=1}",
                                          "{type='mass-flow', mass_flow=0.1, temperature=1}"});
    }
  }

  [[nodiscard]] Problem problem(const Overrides& more = {}, bool transposed = false) const {
    Overrides all = entries_;
    for (size_t side = 0; side < ends_.size(); ++side) {
      all.push_back(fmt::format("boundary.{}={}", side_names.at(transposed ? side ^ 2U : side), ends_.at(side)));
    }
    all.insert(all.end(), more.begin(), more.end());
    for (std::string& entry : all) {
      std::replace(entry.begin(), entry.end(), 'A', transposed ? 'y' : 'x');
      std::replace(entry.begin(), entry.end(), 'B', transposed ? 'x' : 'y');
    }
    UNSCOPED_INFO(fmt::format("{}", fmt::join(all, "\n")));
    return problem_with(all);
  }

 private:
  Overrides entries_;
  std::array<std::string, 4> ends_;
};

// A field in the order of the transposed mesh's nodes.
std::vector<double> transposed(const Snapshot& state, const std::string& name) {
  const size_t n = state.nodes_along_axis();
  const size_t columns = state.mesh->elements_along(0);
  const size_t rows = state.mesh->elements_along(1);
  std::vector<double> values(state.field(name).size());
  for (size_t i = 0; i < values.size(); ++i) {
    const size_t element = i / (n * n);
    values[((element % columns * rows + element / columns) * n + i % n) * n + i / n % n] = state.field(name)[i];
  }
  return values;
}

}  // namespace

TEST_CASE("in a plane, a uniform state stays put") {
  const int seed = GENERATE(range(0, 8));
  const std::string end = Overrides{"periodic", "fixed", "outflow", "specular"}.at(seed % 4);
  Overrides uniform{"initial.density=1.5",
                    "initial.pressure=1.2",
                    "velocity.points=24",
                    "velocity.max=8",
                    fmt::format("initial.velocity_A={}", end == "specular" ? 0 : 0.4),
                    fmt::format("initial.velocity_B={}", end == "specular" ? 0 : -0.2)};
  for (const char* side : {"left", "right", "bottom", "top"})
    uniform.push_back(fmt::format("boundary.{}={}", side, end));
  const Problem problem = RandomPlane(seed, true).problem(uniform);
  CHECK(largest_difference(after_steps(problem, 3).conserved, after_steps(problem, 0).conserved) < 1e-12);
}

TEST_CASE("in a plane, a periodic run conserves mass, momentum and energy") {
  const Problem problem = RandomPlane(GENERATE(range(100, 115)), true).problem({"scheme.preset=robust"});
  CHECK(largest_difference(totals(after_steps(problem, 4)), totals(after_steps(problem, 0))) < 1e-12);
}

TEST_CASE("the transposed problem has the transposed solution") {
  const int seed = GENERATE(range(200, 225));
  const RandomPlane random(seed, seed % 4 == 0);
  const bool forced = seed % 3 == 0;
  const Snapshot state = after_steps(random.problem({forced ? "gas.force=[0.3, -0.2]" : "gas.force=[0, 0]"}), 3);
  const Snapshot image = after_steps(random.problem({forced ? "gas.force=[-0.2, 0.3]" : "gas.force=[0, 0]"}, true), 3);
  const std::vector<std::pair<std::string, std::string>> pairs{{"density", "density"},
                                                               {"velocity_x", "velocity_y"},
                                                               {"heat_flux_y", "heat_flux_x"},
                                                               {"stress_xx", "stress_yy"},
                                                               {"stress_xy", "stress_xy"}};
  for (const auto& [name, other] : pairs)
    CHECK(largest_difference(transposed(state, name), image.field(other)) < 1e-11);
}

TEST_CASE("in a plane, the split kernels and the GPU form agree with the fused stage") {
  const int seed = GENERATE(range(300, 312));
  const RandomPlane random(seed, seed % 4 == 0);
  const Overrides common{seed % 5 == 0 ? "scheme.equations=direct" : "scheme.equations=micro-macro",
                         seed % 6 == 1 ? "gas.force=[0.3, -0.2]" : "gas.force=[0, 0]"};
  const Snapshot fused = after_steps(random.problem(common), 2);
  for (const std::string kernels : {"split", "fused-team"}) {
    const Snapshot other = after_steps(random.problem({common[0], common[1], "scheme.kernels=" + kernels}), 2);
    CHECK(largest_difference(fused.conserved, other.conserved) < 1e-12);
    CHECK(largest_difference(fused.field("heat_flux_y"), other.field("heat_flux_y")) < 1e-12);
  }
}

TEST_CASE("in a plane, a restored simulation has the bits of an unbroken one") {
  const int seed = GENERATE(range(400, 415));
  const Problem problem = RandomPlane(seed, seed % 4 == 0).problem();
  Simulation unbroken(problem);
  Simulation restored(problem);
  restored.restore(after_steps(unbroken, 1));
  const Snapshot resumed = after_steps(restored, 2);
  const Snapshot whole = after_steps(unbroken, 2);
  CHECK(largest_difference(resumed.conserved, whole.conserved) == 0);
  CHECK(largest_difference(resumed.g, whole.g) == 0);
}

TEST_CASE("in a plane, the steady solver finds the hydrostatic density, in each form of the kernels") {
  const std::string kernels = GENERATE("fused", "fused-team");
  Overrides box{"mesh.x=[0, 1]",
                "mesh.y=[0, 1]",
                "mesh.elements=2",
                "gas.force=[0.1, -0.2]",
                "velocity={max=6, points=14, rule='midpoint'}",
                "scheme.kernels=" + kernels};
  for (const char* side : {"left", "right", "bottom", "top"})
    box.push_back(fmt::format("boundary.{}={{type='wall', temperature=1}}", side));
  Simulation simulation(problem_with(box));
  simulation.solve_steady({1e-5, 6});
  const Snapshot state = simulation.snapshot();
  const double mean = std::expm1(0.1) / 0.1 * std::expm1(-0.2) / -0.2;
  for (size_t i = 0; i < state.field("x").size(); ++i) {
    CHECK(state.field("density")[i] ==
          Approx(std::exp(0.1 * state.field("x")[i] - 0.2 * state.field("y")[i]) / mean).epsilon(1e-4));
  }
}

}  // namespace rarefy::test
