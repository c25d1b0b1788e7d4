#include "support/rig.hpp"

namespace rarefy::test {

using namespace kernels;

TEST_CASE("the Lax-Friedrichs flux is the mean flux less the speed times half the jump") {
  const Gas gas = Rig({}).space.domain.gas;
  // Sod's states, with gamma = 3: the energy is p / 2, and the faster sound speed is sqrt(3).
  const Conserved flux = lax_friedrichs(gas, {1, {}, 0.5}, {0.125, {}, 0.05}, 0);
  CHECK(flux.mass == Approx(std::sqrt(3) * 0.4375).epsilon(1e-14));
  CHECK(flux.momentum.x == Approx(0.55).epsilon(1e-14));
  CHECK(flux.energy == Approx(std::sqrt(3) * 0.225).epsilon(1e-14));
  CHECK(lax_friedrichs(gas, {1, {}, 0.5}, {0.125, {}, 0.05}, 8).mass == 3.5);
}

TEST_CASE("the rate of U is exact for a polynomial density that drifts") {
  const int degree = GENERATE(1, 2, 3, 4, 5);
  const Rig rig({fmt::format("mesh.nodes={}", degree + 1), fmt::format("initial.density=1 + x^{}", degree),
                 "initial.velocity_x=2"});
  const Domain& domain = rig.space.domain;
  const auto result = nodal_array<Conserved>("result", domain);
  const Array<Conserved***> rates("rates", 1, domain.elements, domain.nodes);
  const Array<Status*> status("status", 1);
  launch_moment_stage(
      rig.space,
      {domain, rig.state.U, rig.state.U, rig.state.micro_flux, result, rates, 0, {1}, nullptr, {}, status.data()});
  const std::vector<Conserved> found = download(rates);
  for (size_t i = 0; i < found.size(); ++i) {
    if (!rig.is_inner(i)) continue;
    const double slope = degree * std::pow(rig.space.nodes[i].x, degree - 1);
    CHECK(largest_difference({found[i].mass, found[i].momentum.x, found[i].energy},
                             {-2 * slope, -4 * slope, -4 * slope}) < 1e-11);
  }
}

TEST_CASE("the upwind transport of eps v g is exact on polynomials") {
  const int nodes = GENERATE(2, 3, 4, 5, 6);
  const Rig rig({fmt::format("mesh.nodes={}", nodes), "gas.knudsen=1 + x"});
  const auto transport = distribution_array("transport", rig.space.domain);
  KineticTerms<1>::upwind_flux(
      rig.space, rig.space.loops,
      rig.on_device(rig.sampled([&](double x, double v, int) { return std::cos(v) * std::pow(1 + x, nodes - 2); })),
      transport);
  const auto exact =
      rig.sampled([&](double x, double v, int) { return v * std::cos(v) * (nodes - 1) * std::pow(1 + x, nodes - 2); });
  const std::vector<double> found = rig.on_host(transport);
  double error = 0;
  for (size_t i = 0; i < found.size(); ++i)
    error += rig.is_inner(i / rig.space.grid.v.size()) ? std::pow(found[i] - exact[i], 2) : 0;
  CHECK(std::sqrt(error) < 1e-9);
}

TEST_CASE("g crosses a face only in the direction of its velocity") {
  const Rig rig({"mesh.nodes=1", "mesh.x=[0, 1, 2, 3]", "gas.knudsen=1"});
  const auto transport = distribution_array("transport", rig.space.domain);
  KineticTerms<1>::upwind_flux(rig.space, rig.space.loops,
                               rig.on_device(rig.sampled([](double x, double, int) { return x == 1.5 ? 1 : 0; })),
                               transport);
  const auto exact =
      rig.sampled([](double x, double v, int) { return x == 1.5 ? std::abs(v) : -std::max(0.0, v * (x - 1.5)); });
  CHECK(largest_difference(rig.on_host(transport), exact) < 1e-14);
}

TEST_CASE("the gradient is exact on polynomials, with each flux") {
  const int degree = GENERATE(1, 2, 3, 4, 5);
  const std::string flux = GENERATE("left-right", "right-left", "central");
  const Rig rig({fmt::format("mesh.nodes={}", degree + 1), fmt::format("initial.pressure=1 + x^{}", degree),
                 "scheme.flux=" + flux});
  const auto slopes = nodal_array<FlowGradient>("slopes", rig.space.domain);
  launch_gradient(rig.space, {rig.space.domain, rig.state.U, rig.state.maxwellians, slopes});
  const std::vector<FlowGradient> found = download(slopes);
  for (size_t i = 0; i < found.size(); ++i) {
    if (rig.is_inner(i))
      CHECK(std::abs(found[i].along[0].temperature - degree * std::pow(rig.space.nodes[i].x, degree - 1)) < 1e-11);
  }
}

TEST_CASE("the left-right flux takes the temperature of a face from its right") {
  const Rig rig({"mesh.nodes=1", "mesh.x=[0, 1, 2, 3]", "initial.pressure=x < 1 ? 1 : (x < 2 ? 2 : 1.5)"});
  const auto slopes = nodal_array<FlowGradient>("slopes", rig.space.domain);
  launch_gradient(rig.space, {rig.space.domain, rig.state.U, rig.state.maxwellians, slopes});
  CHECK(download(slopes)[1].along[0].temperature == Approx(-0.5));
}

}  // namespace rarefy::test
