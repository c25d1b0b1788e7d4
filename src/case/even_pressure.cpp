#include "case/even_pressure.hpp"

#include <algorithm>
#include <cmath>

#include "grid/velocity_grid.hpp"

namespace rarefy {
namespace {

// Of a gas at rest: the relative errors of the temperature that the grid finds along x, and across.
std::array<double, 2> temperature_errors(const VelocityGrid& grid, double temperature) {
  std::array<double, 2> mass{};
  std::array<double, 2> energy{};
  const auto add = [&](int direction, double weight, double squared_speed) {
    const double held = weight * std::exp(-squared_speed / (2 * temperature));
    mass.at(direction) += held;
    energy.at(direction) += held * squared_speed / temperature;
  };
  for (size_t j = 0; j < grid.v.size(); ++j) add(0, grid.weight[j], grid.v[j] * grid.v[j]);
  for (const auto& [y, z, weight] : grid.across) add(1, weight, y * y + z * z);
  return {std::abs(energy[0] / mass[0] - 1), std::abs(energy[1] / (2 * mass[1]) - 1)};
}

// The error across that comes of ending at this speed.
double cut_off_error(double max, double temperature) {
  const double energy = max * max / (2 * temperature);
  return energy * std::exp(-energy);
}

}  // namespace

void keep_pressure_even(const Settings& settings, const Surveys& surveys, Setup& setup) {
  double coldest = HUGE_VAL;
  double hottest = 0;
  double squared_mach = 0;
  for (const GasSurvey* survey : {&surveys.gas, &surveys.walls}) {
    for (const GasState& state : survey->extreme_states(0)) {
      coldest = std::min(coldest, state.temperature);
      hottest = std::max(hottest, state.temperature);
      squared_mach = std::max(squared_mach, state.velocity_x * state.velocity_x / state.temperature);
    }
  }
  // An error changes by all its size within a fifteenth of the temperature. Between concentric spheres, the false flow
  // begins to carry heat where that change is some hundred times Kn^2. A stream's own pressure hides it too.
  const double varying = has_heated_wall(setup) ? 1 : std::min(15 * std::log(hottest / coldest), 1.0);
  if (!(varying > 0)) return;
  const double knudsen = surveys.gas.least_free_path() / setup.sizes.hydraulic_width;
  const double tolerance = std::max((10 * knudsen * knudsen + 1e-4 * squared_mach) / varying, 1e-13);

  VelocitySettings& velocity = setup.velocity;
  const auto errs = [&](int direction) {
    const VelocityGrid grid(velocity);
    const double allowed = tolerance + cut_off_error(velocity.max, hottest);
    return temperature_errors(grid, coldest).at(direction) > allowed ||
           temperature_errors(grid, hottest).at(direction) > allowed;
  };
  constexpr int most_points = 80;
  constexpr int most_speeds = 48;
  while (!settings.has("velocity.max") && cut_off_error(velocity.max, hottest) > tolerance) velocity.max *= 1.02;
  while (!settings.has("velocity.points") && velocity.points < most_points && errs(0)) velocity.points += 4;
  while (!settings.has("velocity.speeds") && velocity.speeds < most_speeds && errs(1)) velocity.speeds += 2;
}

}  // namespace rarefy
