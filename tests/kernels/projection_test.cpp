#include "support/rig.hpp"

namespace rarefy::test {

using namespace kernels;

namespace {

std::vector<double> less_its_projection(const Rig& rig, const std::vector<double>& h) {
  const auto array = rig.on_device(h);
  KineticTerms<1>::projection(rig.space, rig.space.loops, rig.state.maxwellians, rig.state.g, array);
  return rig.on_host(array);
}

double gaussian(double c, double temperature) {
  return std::exp(-c * c / (2 * temperature)) / std::sqrt(2 * M_PI * temperature);
}

}  // namespace

TEST_CASE("I - Pi is idempotent, and leaves no mass, momentum or energy") {
  const Overrides gas =
      GENERATE(Overrides{}, Overrides{"gas.velocity_dimensions=2"},
               Overrides{"gas.velocity_dimensions=3", "initial.velocity_y=x"},
               Overrides{"gas.velocity_dimensions=3", "initial.velocity_y=x", "gas.collisions=shakhov"});
  Overrides overrides{"initial.density=1 + x / 2", "initial.velocity_x=x - 0.3"};
  overrides.insert(overrides.end(), gas.begin(), gas.end());
  const Rig rig(overrides);
  const auto once = less_its_projection(
      rig, rig.sampled([](double x, double v, int r) { return std::sin(3 * v + x + r) * gaussian(v - 1, 0.5); }));
  CHECK(largest_size(once) > 0.1);
  CHECK(largest_difference(less_its_projection(rig, once), once) < 1e-13);

  const auto moments = nodal_array<Conserved>("moments", rig.space.domain);
  launch_moments(rig.space, rig.on_device(once), moments);
  for (const Conserved& sum : download(moments))
    CHECK(largest_size({sum.mass, sum.momentum.x, sum.momentum.y, sum.energy}) < 1e-13);
}

TEST_CASE("I - Pi kills the collision invariants times M, and keeps the heat flux mode") {
  const Rig rig({"initial.velocity_x=0.4", "initial.pressure=1 + x"});
  const auto invariants =
      rig.sampled([](double x, double v, int) { return (2 - v + v * v) * gaussian(v - 0.4, 1 + x); });
  CHECK(largest_size(less_its_projection(rig, invariants)) < 1e-12);
  const auto heat = rig.sampled([](double x, double v, int) {
    return (v - 0.4) * (std::pow(v - 0.4, 2) / (1 + x) - 3) * gaussian(v - 0.4, 1 + x);
  });
  CHECK(largest_difference(less_its_projection(rig, heat), heat) < 1e-11);
}

TEST_CASE("the grid's own projection leaves no moments in a box that cuts the Maxwellian off") {
  const Rig rig({"velocity.max=4", "velocity.points=10", "initial.velocity_x=0.3"});
  const auto g = rig.on_device(rig.sampled([](double x, double v, int) { return gaussian(v - x, 2); }));
  launch_conversion(rig.space, Conversion::to_deviation, rig.state.maxwellians, g, g);
  const std::vector<double> values = rig.on_host(g);
  CHECK(largest_size(values) > 0.1);
  for (const int power : {0, 1, 2}) {
    double moment = 0;
    for (size_t j = 0; j < 10; ++j) moment += std::pow(rig.space.grid.v[j], power) * values[j];
    CHECK(std::abs(moment) < 1e-13);
  }
}

TEST_CASE("at small eps the implicit stage gives Fourier's law and Newton's") {
  const int variant = GENERATE(1, 2);
  const std::string kernels = GENERATE("fused", "split");
  Simulation simulation(problem_with({"gas.knudsen=1e-14", "gas.velocity_dimensions=3", "gas.collisions=shakhov",
                                      "mesh.nodes=6", "initial.pressure=1 + x / 5", "initial.velocity_y=x / 2",
                                      "scheme.limiter=none", "scheme.integrator=imex-euler",
                                      "scheme.kernels=" + kernels, fmt::format("scheme.variant={}", variant)}));
  simulation.step(1e-8);
  const Snapshot state = simulation.snapshot();
  for (size_t i = 6; i < 12; ++i) {
    const double viscosity = 1e-14 * state.field("pressure")[i];
    CHECK(state.field("heat_flux_x")[i] / viscosity == Approx(-3.75 * 0.2).epsilon(1e-3));
    CHECK(state.field("stress_xy")[i] / viscosity == Approx(-0.5).epsilon(1e-3));
  }
}

}  // namespace rarefy::test
