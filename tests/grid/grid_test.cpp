#include "mesh/grid.hpp"

#include "grid/hermite.hpp"
#include "grid/velocity_grid.hpp"
#include "mesh/nodal_basis.hpp"
#include "solver/measure/difference.hpp"
#include "support/cases.hpp"

namespace rarefy::test {

TEST_CASE("n Gauss points integrate degree 2n - 1, and interpolate and differentiate degree n - 1") {
  const int n = GENERATE(1, 2, 3, 4, 5, 6, 16);
  const NodalBasis basis(n);
  double integral = 0;
  double value = 0;
  double slope = 0;
  for (int k = 0; k < n; ++k) {
    const double x = basis.points()[k] + 0.5;
    integral += basis.weights()[k] * std::pow(x, 2 * n - 1);
    value += basis.value(k, 0.5) * std::pow(x, n - 1);
    slope += basis.slope(k, n - 1) * std::pow(x, n - 1);
  }
  CHECK(largest_difference({integral, value, slope},
                           {0.5 / n, 1, (n - 1) * std::pow(basis.points().back() + 0.5, n - 2)}) < 1e-12);
}

TEST_CASE("the hermite rule holds a half Maxwellian's moments over a range of temperatures") {
  const int count = GENERATE(12, 24, most_hermite_points);
  const int power = GENERATE(0, 1);
  const double temperature = GENERATE(0.85, 1.0, 1.15);
  const HermiteRule rule(count, power, 2.3 * std::sqrt(count) - 0.6);
  for (int moment = 0; moment <= 3; ++moment) {
    double sum = 0;
    for (int i = 0; i < count; ++i)
      sum += rule.weights[i] * std::pow(rule.points[i], moment) *
             std::exp(-std::pow(rule.points[i], 2) / (2 * temperature));
    const double half = 0.5 * (moment + power + 1);
    CHECK(std::abs(2 * sum / (std::pow(2 * temperature, half) * std::tgamma(half)) - 1) < 1e-10);
  }
}

TEST_CASE("cosine spacing crowds the elements at both ends") {
  CHECK(largest_difference(make_edges(2, 6, 3, Spacing::cosine), {2, 3, 5, 6}) < 1e-14);
}

TEST_CASE("the half-range rule integrates a half Maxwellian's flux, and differentiates a whole one") {
  const VelocitySettings settings{8, 64, VelocityRule::half_range};
  const VelocityGrid grid(settings);
  const std::vector<double> derivative = velocity_derivative(settings, GENERATE(1, -1));
  const auto gaussian = [&](size_t j) { return std::exp(-grid.v[j] * grid.v[j] / 2); };
  double flux = 0;
  double error = 0;
  for (size_t j = 0; j < 64; ++j) {
    flux += grid.weight[j] * std::max(grid.v[j], 0.0) * gaussian(j);
    double slope = 0;
    for (size_t i = 0; i < 64; ++i) slope += derivative[i * 64 + j] * gaussian(i);
    error += grid.weight[j] * std::abs(slope + grid.v[j] * gaussian(j));
  }
  CHECK(flux == Approx(1).epsilon(1e-10));
  CHECK(error < 1e-5);
}

TEST_CASE("the mean difference of two meshes is that of their polynomials") {
  const auto state = [](const std::vector<std::vector<double>>& edges, int nodes) {
    Snapshot of;
    of.mesh = std::make_shared<Mesh>(grid_mesh(edges));
    of.elements = of.mesh->elements();
    of.nodes = nodes;
    return of;
  };
  // The line x against the steps 0 and 1.
  const auto coordinates = [](const Snapshot& of, int axis) {
    std::vector<double> values;
    for (const Point& at : NodalMesh(*of.mesh, 3).all_nodes().at) values.push_back(at[axis]);
    return values;
  };
  const Snapshot line = state({{0, 2}}, 3);
  CHECK(mean_difference(line, coordinates(line, 0), state({{0, 1, 2}}, 1), {0, 1}) == Approx(0.5).epsilon(1e-14));

  // The plane y against the steps 0 below and 2 above.
  const Snapshot plane = state({{0, 2}, {0, 4}}, 9);
  CHECK(mean_difference(plane, coordinates(plane, 1), state({{0, 1, 2}, {0, 2, 4}}, 1), {0, 0, 2, 2}) ==
        Approx(1).epsilon(1e-14));
}

}  // namespace rarefy::test
