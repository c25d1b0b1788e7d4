#include "grid/velocity_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "grid/directions.hpp"
#include "grid/hermite.hpp"
#include "mesh/nodal_basis.hpp"

namespace rarefy {
namespace {

// The derivative of the band-limited interpolant. It is skew-symmetric, so it needs no upwinding.
std::vector<double> sinc_derivative(const VelocityGrid& grid) {
  const size_t n = grid.v.size();
  std::vector<double> matrix(n * n);
  for (size_t i = 0; i < n; ++i) {
    for (size_t j = 0; j < n; ++j) {
      if (i != j) matrix[i * n + j] = ((i + j) % 2 == 0 ? 1 : -1) / (grid.v[j] - grid.v[i]);
    }
  }
  return matrix;
}

// DG in velocity, with one element to each half line. Nothing enters from beyond the box.
std::vector<double> half_range_derivative(const VelocityGrid& grid, double force) {
  const int n = static_cast<int>(grid.v.size());
  const int half = n / 2;
  const NodalBasis basis(half);
  std::vector<double> matrix(static_cast<size_t>(n) * n);
  const auto entry = [&](int row, int column) -> double& { return matrix[static_cast<size_t>(column) * n + row]; };
  const double upstream = force > 0 ? -0.5 : 0.5;
  for (int j = 0; j < n; ++j) {
    const int start = j < half ? 0 : half;
    const bool downstream_half = (start == half) == (force > 0);
    const double lift = -2 * upstream * basis.value(j - start, upstream) / grid.weight[j];
    for (int m = 0; m < half; ++m) {
      entry(j, start + m) =
          basis.weights()[j - start] * basis.slope(m, j - start) / grid.weight[j] + lift * basis.value(m, upstream);
      if (downstream_half) entry(j, half - start + m) = -lift * basis.value(m, -upstream);
    }
  }
  return matrix;
}

void fill_midpoints(double max, VelocityGrid& grid) {
  const int n = static_cast<int>(grid.v.size());
  for (int j = 0; j < n; ++j) {
    grid.weight[j] = 2 * max / n;
    grid.v[j] = (j - 0.5 * (n - 1)) * grid.weight[j];
  }
}

void fill_half_ranges(const VelocitySettings& settings, VelocityGrid& grid) {
  const int half = settings.points / 2;
  const auto set = [&](int j, double speed, double weight) {
    grid.v[half - 1 - j] = -(grid.v[half + j] = speed);
    grid.weight[half + j] = grid.weight[half - 1 - j] = weight;
  };
  if (settings.rule == VelocityRule::hermite) {
    const HermiteRule rule(half, 0, settings.max);
    for (int j = 0; j < half; ++j) set(j, rule.points[j], rule.weights[j]);
    return;
  }
  const NodalBasis gauss(half);
  for (int j = 0; j < half; ++j) {
    const double q = gauss.points()[j] + 0.5;
    set(j, settings.max * q * q, 2 * settings.max * q * gauss.weights()[j]);
  }
}

// The share of a Gaussian that a rule finds.
double held_on_line(const std::vector<double>& v, const std::vector<double>& weight, double u, double temperature) {
  double sum = 0;
  for (size_t j = 0; j < v.size(); ++j) sum += weight[j] * std::exp(-(v[j] - u) * (v[j] - u) / (2 * temperature));
  return sum / std::sqrt(2 * M_PI * temperature);
}

void fill_directions(const VelocitySettings& settings, VelocityGrid& grid) {
  const int half = settings.points / 2;
  std::vector<double> cuts = settings.cuts;
  for (double& cut : cuts) cut *= one_degree;
  const DirectionRule rule(cuts, half);
  grid.sines.resize(settings.points);
  for (int first = 0, last = settings.points - 1; first < half; ++first, --last) {
    const double sine = grid.sines[first] = grid.sines[last] = std::sin(rule.angles[first]);
    grid.v[first] = -(grid.v[last] = std::cos(rule.angles[first]));
    grid.weight[first] = grid.weight[last] = rule.weights[first] * (settings.angles > 0 ? sine : 1);
  }
  for (int i = -settings.speeds; settings.angles == 0 && i < settings.speeds; ++i) {
    const int speed = i < 0 ? -1 - i : i;
    grid.across.push_back({std::copysign(grid.rays.speeds[speed], i), 0, grid.rays.weights[speed]});
  }
}

}  // namespace

VelocityGrid::VelocityGrid(const VelocitySettings& settings)
    : v(settings.points), weight(settings.points), rays(settings) {
  if (settings.is_polar()) {
    fill_directions(settings, *this);
  } else {
    settings.rule == VelocityRule::midpoint ? fill_midpoints(settings.max, *this) : fill_half_ranges(settings, *this);
    for (size_t j = 0; settings.angles + settings.across_points == 0 && j < v.size(); ++j)
      across.push_back({v[j], 0, weight[j]});
  }
  if (settings.across_points > 0) {
    const VelocityGrid line(settings.across_line());
    across_v = line.v;
    across_weight = line.weight;
    for (const Across& z : line.across) {
      for (const Across& y : line.across) across.push_back({y.y, z.y, y.weight * z.weight});
    }
  }
  for (int ray = 0; ray < settings.angles; ++ray) {
    for (int i = 0; i < settings.speeds; ++i)
      across.push_back({rays.speeds[i] * rays.cosines[ray], rays.speeds[i] * rays.sines[ray], rays.weights[i]});
  }
}

VelocityGrid::Velocity VelocityGrid::at(int point, int point_across) const {
  const auto& [y, z, share] = across[point_across];
  if (!is_polar()) return {v[point], y, z, weight[point] * share};
  const double speed = resolved() == 2 ? std::abs(y) : rays.speeds[point_across % rays.speeds.size()];
  return {speed * v[point], y * sines[point], z * sines[point], weight[point] * share};
}

GasState VelocityGrid::state_of(const OfSpeed& f) const {
  std::array<double, 3> sums{};
  for (size_t j = 0; j < v.size(); ++j) {
    const double mass = weight[j] * f(v[j]);
    sums = {sums[0] + mass, sums[1] + mass * v[j], sums[2] + mass * v[j] * v[j]};
  }
  const double u = sums[1] / sums[0];
  return {sums[0], u, 0, sums[2] / sums[0] - u * u};
}

double VelocityGrid::miss(const GasState& state, int axes) const {
  const double u = state.velocity_x;
  double sum = 0;
  if (is_polar()) {
    for (int i = 0; i < static_cast<int>(v.size() * across.size()); ++i) {
      const auto [x, y, z, share] = at(i % static_cast<int>(v.size()), i / static_cast<int>(v.size()));
      const Point peculiar{x - u, y - state.velocity_y};
      sum += share * std::exp(-(dot(peculiar, peculiar) + z * z) / (2 * state.temperature));
    }
    return std::abs(sum / std::pow(2 * M_PI * state.temperature, 0.5 * resolved()) - 1);
  }
  return std::abs(held_on_line(v, weight, u, state.temperature) * (axes == 1 ? 1 : held_across(state)) - 1);
}

double VelocityGrid::held_across(const GasState& state) const {
  const double u = state.velocity_y;
  if (!across_v.empty()) {
    return held_on_line(across_v, across_weight, u, state.temperature) *
           held_on_line(across_v, across_weight, state.velocity_z, state.temperature);
  }
  double sum = 0;
  for (const auto& [y, z, share] : across)
    sum += share * std::exp(-((y - u) * (y - u) + z * z) / (2 * state.temperature));
  const double whole = std::sqrt(2 * M_PI * state.temperature);
  return sum / (resolved() == 2 ? whole : whole * whole);
}

std::vector<double> velocity_derivative(const VelocitySettings& settings, double force) {
  const VelocityGrid grid(settings);
  return settings.rule == VelocityRule::midpoint ? sinc_derivative(grid) : half_range_derivative(grid, force);
}

double force_rate(const VelocitySettings& settings, double force) {
  if (force == 0) return 0;
  const std::vector<double> matrix = velocity_derivative(settings, force);
  const size_t n = settings.points;
  double largest = 0;
  for (size_t row = 0; row < n; ++row) {
    double sum = 0;
    for (size_t column = 0; column < n; ++column) sum += std::abs(matrix[column * n + row]);
    largest = std::max(largest, sum);
  }
  return std::abs(force) * largest;
}

double tolerated_miss(const Problem& problem) {
  if (problem.axes() < 3) return warning_miss;
  const double knudsen = least_free_path(problem) / problem.mesh->hydraulic_width;
  return std::clamp(20 * warning_miss * knudsen, 20 * warning_miss, 0.8 * refused_miss);
}

double round_up(double x) {
  const double unit = std::pow(10.0, std::floor(std::log10(x)) - 1);
  return std::ceil(x / unit) * unit;
}

std::string velocity_remedy(const VelocitySettings& settings, double reach, double thermal_speed) {
  const double max = reach > settings.greatest_component() ? round_up(reach) : settings.greatest_component();
  if (settings.is_polar()) {
    return fmt::format(
        "Set velocity.max = {:.6g} and velocity.speeds = {:.0f}; for a fast stream, remove velocity.rule", max,
        std::max(std::ceil(1.8 * max / thermal_speed), settings.speeds + 2.0));
  }
  // One point to a thermal speed is enough. The widest gap of the half-range rule is twice the midpoint rule's.
  const double per_side = std::ceil(max / thermal_speed) * (settings.rule == VelocityRule::midpoint ? 1 : 2);
  const double points = std::max(2 * per_side, static_cast<double>(settings.points));
  if (settings.across_points > 0) {
    return fmt::format(
        "Set velocity.max and velocity.across_max to {:.6g}, and velocity.points and "
        "velocity.across_points to {:.0f}",
        max, std::max<double>(points, settings.across_points));
  }
  if (settings.angles == 0) return fmt::format("Set velocity.max = {:.6g} and velocity.points = {:.0f}", max, points);
  // Likewise between two speeds, and between two rays at the speed of the gas.
  const double speeds = std::max<double>(std::ceil(1.8 * max / thermal_speed), settings.speeds);
  const double angles =
      std::max<double>(2 * std::ceil(1.2 * (reach / thermal_speed - thermal_speeds_in_box + 1)), settings.angles);
  return fmt::format(
      "Set velocity.max = {:.6g}, velocity.points = {:.0f}, velocity.speeds = {:.0f} and velocity.angles = {:.0f}", max,
      points, speeds, angles);
}

}  // namespace rarefy
