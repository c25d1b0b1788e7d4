#include "support/rig.hpp"

namespace rarefy::test {

using namespace kernels;

namespace {

std::vector<double> limited_density(const Rig& rig, const Limiter& limiter) {
  const auto U = nodal_array<Conserved>("limited", rig.space.domain);
  const Array<Status*> status("status", 1);
  launch_limiter(rig.space, {rig.space.domain, limiter, rig.state.U, U, rig.state.maxwellians, status.data()});
  std::vector<double> density;
  for (const Conserved& at_node : download(U)) density.push_back(at_node.mass);
  return density;
}

}  // namespace

TEST_CASE("characteristic variables split a change into the waves of the Euler equations") {
  const Gas gas = Rig({"gas.velocity_dimensions=3"}).space.domain.gas;
  const Primitive w{2, {0.3, -0.4}, 1.5};
  const Characteristics waves(gas, w);
  const double c = std::sqrt(5.0 / 3 * 1.5);
  const std::array speeds{0.3, 0.3 - c, 0.3, 0.3, 0.3 + c};
  for (int i = 0; i < fluid_unknowns; ++i) {
    Characteristics::Waves one{};
    unknown(one, i) = 1e-6;
    const Conserved change = waves.join(one);
    const auto flux = [&](const Conserved& U) { return euler_flux(U, gas.primitive(U)); };
    const Conserved error =
        0.5 * (flux(gas.conserved(w) + change) - flux(gas.conserved(w) - change)) - speeds.at(i) * change;
    CHECK(largest_size({error.mass, magnitude(error.momentum), error.energy}) < 1e-14);
    const Characteristics::Waves found = waves.split(change);
    CHECK(unknown(found, i) == Approx(1e-6));
  }
}

TEST_CASE("the TVB limiter flattens a slope at an extremum, unless it is under M h^2") {
  const Rig rig({"mesh.x=[0, 1, 2, 3]", "mesh.nodes=2", "initial.density=x > 1 && x < 2 ? 2 + (x - 1.5) / 2 : 1"});
  CHECK(limited_density(rig, {Slopes::tvb, {0.24}, {}, false})[3] == Approx(2));
  CHECK(limited_density(rig, {Slopes::tvb, {0.26}, {}, false})[3] == Approx(2 + 0.25 / std::sqrt(3)));
}

TEST_CASE("the positivity limiter lifts a face to its floor, and keeps the mean") {
  const Rig rig({"scheme.preset=paper", "scheme.equations=euler", "mesh.x=[0, 1]", "mesh.elements=1", "mesh.nodes=2",
                 "initial.density=1 + 3 * (x - 0.5)"});
  const std::vector<double> density = limited_density(rig, {Slopes::free, {0}, {}, true});
  CHECK(density[0] + density[1] == Approx(2));
  CHECK(1 - (density[1] - density[0]) * std::sqrt(3) / 2 == Approx(positivity_floor));
}

TEST_CASE("the limiter of f shrinks only the velocities that go negative") {
  const Rig rig({"mesh.x=[-1, 1]", "mesh.elements=1"});
  const auto f = rig.on_device(rig.sampled([](double x, double v, int) { return 1 + v * x; }));
  launch_distribution_limiter(rig.space, f);
  CHECK(largest_difference(rig.on_host(f), rig.sampled([](double x, double v, int) {
          return 1 + std::clamp(v, -1.0, 1.0) * x;
        })) < 1e-14);
}

}  // namespace rarefy::test
