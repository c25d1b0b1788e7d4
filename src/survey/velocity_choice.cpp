#include "survey/velocity_choice.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "grid/hermite.hpp"
#include "grid/resized.hpp"
#include "grid/velocity_grid.hpp"

namespace rarefy {
namespace {

double pressure(const GasState& state) { return state.density * state.temperature; }
double thermal_speed(const GasState& state) { return std::sqrt(state.temperature); }

// The thermal speeds that the box reaches beyond a gas. Far out in a vacuum, the fastest molecules are all there is.
double box_speeds(const Problem& problem) { return problem.gas.expands ? 6.4 : 5.6; }

// A polyatomic gas lies between equilibrium, and the gas whose internal energy is frozen.
std::vector<double> heat_ratios(const GasSettings& gas) {
  return gas.is_polyatomic() ? std::vector{gas.gamma(), 5.0 / 3} : std::vector{gas.gamma()};
}

// The gas behind a shock or rarefaction that takes `ahead` to pressure p, and how much it gains in the wave's
// direction.
GasState behind_wave(const GasState& ahead, double p, double gamma) {
  const double ratio = p / pressure(ahead);
  const double sound = std::sqrt(gamma * ahead.temperature);
  const double mu = (gamma - 1) / (gamma + 1);
  const double compression = ratio > 1 ? (ratio + mu) / (mu * ratio + 1) : std::pow(ratio, 1 / gamma);
  const double gain = ratio > 1 ? std::sqrt(ahead.temperature * (ratio - 1) * (1 - 1 / compression))
                                : 2 * sound / (gamma - 1) * (std::sqrt(ratio / compression) - 1);
  return {ahead.density * compression, gain, 0, ahead.temperature * ratio / compression};
}

// The two states that arise where `left` meets `right`.
std::array<GasState, 2> meeting(const GasState& left, const GasState& right, double gamma) {
  const double closing = left.velocity_x - right.velocity_x;
  double low = 1e-12 * std::min(pressure(left), pressure(right));
  double high = 4 * (pressure(left) + pressure(right) + (left.density + right.density) * closing * closing);
  std::array<GasState, 2> star;
  for (int iteration = 0; iteration < 60; ++iteration) {
    const double p = std::sqrt(low) * std::sqrt(high);
    star = {behind_wave(left, p, gamma), behind_wave(right, p, gamma)};
    (star[0].velocity_x + star[1].velocity_x > closing ? high : low) = p;
  }
  star[0].velocity_x = left.velocity_x - star[0].velocity_x;
  star[1].velocity_x = right.velocity_x + star[1].velocity_x;
  return star;
}

// What the flow may make of its initial extremes: shocks heat and rarefactions cool, as in their Riemann problems.
std::vector<GasState> later_states(const Problem& problem, int axis, const std::vector<GasState>& extremes,
                                   double gamma) {
  // Off a grid, any wall may face the gas, and any two states may meet.
  const bool is_grid = problem.mesh->is_grid();
  const auto begin = problem.conditions.begin() + (is_grid ? 2 * axis : 0);
  const bool reflects =
      std::any_of(begin, is_grid ? begin + 2 : problem.conditions.end(), std::mem_fn(&BoundaryCondition::is_solid));
  const auto is_nothing = [&](const GasState& of) { return of.density < vacuum_share * problem.gas.greatest_density; };
  std::vector<GasState> states;
  for (size_t i = 0; i < extremes.size(); ++i) {
    for (size_t j = !is_grid || begin->type == BoundaryType::periodic ? 0 : i; j < extremes.size(); ++j) {
      if (is_nothing(extremes[i]) || is_nothing(extremes[j])) continue;
      for (const GasState& star : meeting(extremes[i], extremes[j], gamma)) states.push_back(star);
    }
    if (!problem.gas.expands || is_nothing(extremes[i])) continue;
    // Of an expansion into vacuum, only the part that holds some gas counts.
    GasState expanded = behind_wave(extremes[i], 0.008 * pressure(extremes[i]), gamma);
    expanded.velocity_x = std::abs(extremes[i].velocity_x) - expanded.velocity_x;
    states.push_back(expanded);
  }
  for (size_t i = 0, count = states.size(); reflects && i < count; ++i) {
    const GasState moving = states[i];
    states.push_back(meeting(moving, {moving.density, -moving.velocity_x, 0, moving.temperature}, gamma)[0]);
    states.push_back(meeting({moving.density, -moving.velocity_x, 0, moving.temperature}, moving, gamma)[0]);
  }
  return states;
}

// What is left of the coldest gas where its molecules fly off into a vacuum.
std::vector<GasState> cooled_states(const Problem& problem, const GasSurvey& initial) {
  const double sigma = initial.least_thermal_speed();
  if (!problem.gas.expands) return {};
  return {{1, 1.3 * sigma, 0, 0.55 * sigma * sigma}, {1, 1.7 * sigma, 0, 0.55 * sigma * sigma}};
}

// A dense round jet keeps colliding, and so cooling, for as long as its pressure counts.
void add_round_jet(const Problem& problem, const GasSurvey& initial, std::vector<GasState>& later) {
  if (!problem.mesh->is_axisymmetric || !problem.gas.expands ||
      initial.least_free_path() > 0.01 * problem.mesh->hydraulic_width)
    return;
  const double at_rest = std::pow(initial.least_thermal_speed(), 2);
  for (const double gamma : heat_ratios(problem.gas)) {
    for (const double share : {0.007, 0.01, 0.014, 0.02, 0.03, 0.05}) {
      const double temperature = at_rest * std::pow(share, 1 - 1 / gamma);
      const double speed = std::sqrt(2 * gamma / (gamma - 1) * (at_rest - temperature));
      for (const double cosine : {1.0, 0.93, 0.86}) later.push_back({1.5 * share, cosine * speed, 0, temperature});
    }
  }
}

// Free flight winds a wave of wavenumber k into ripples in v, of wavenumber k t, until collisions erase them.
// Returns how many more points to a thermal speed that takes.
double points_for_free_flight(const Problem& problem, int axis, const GasSurvey& initial, double sigma) {
  const double tau = initial.longest_relaxation();
  const double crossing = problem.mesh->length(axis) / sigma;
  const double memory = std::min(12 * tau, crossing);
  // After a tenth of a crossing, diffusion has smoothed any jump, but for the molecules that have not yet collided.
  const double early = crossing / 10;
  const double smoothed = (1 + 100 * std::exp(-early / tau)) / (sigma * std::sqrt(tau * early));
  return std::min(8.0, std::min(initial.steepest_wavenumber(axis), smoothed) * sigma * memory / (2 * M_PI));
}

// The extremes in it are turned so that the axis is x.
VelocityNeeds needs_along(const Problem& problem, int axis, const GasSurvey& initial, const GasSurvey& walls) {
  VelocityNeeds needs{0, 0, initial.extreme_states(axis)};
  std::vector<GasState> later;
  const auto add_later = [&](const std::vector<GasState>& of) {
    for (const double gamma : heat_ratios(problem.gas)) {
      for (const GasState& after : later_states(problem, axis, of, gamma)) later.push_back(after);
    }
  };
  add_later(needs.extremes);
  for (size_t i = 0; !problem.mesh->is_grid() && i < needs.extremes.size(); ++i) {
    // An oblique wall may turn or stop the whole velocity.
    const GasState& state = needs.extremes[i];
    add_later({{state.density, magnitude(state.velocity()), 0, state.temperature}});
  }
  for (const GasState& wall : walls.extreme_states(axis)) needs.extremes.push_back(wall);

  // Shear and a fall through the domain may both end as heat.
  const auto by_shear = [](const GasState& a, const GasState& b) { return a.velocity_y < b.velocity_y; };
  const auto [slowest, fastest] = std::minmax_element(needs.extremes.begin(), needs.extremes.end(), by_shear);
  const double shear = (fastest->velocity_y - slowest->velocity_y) / 2;
  const double fall = std::sqrt(2 * std::abs(problem.gas.force.at(axis)) * problem.mesh->length(axis));
  const double heating = (shear * shear + fall * fall / 2) / problem.gas.velocity_dimensions;

  const auto reach = [&](const GasState& state, double thermal_speeds) {
    return std::abs(state.velocity_x) + fall + thermal_speeds * std::sqrt(state.temperature + heating);
  };
  double coldest = thermal_speed(needs.extremes.front());
  double hottest = coldest;
  for (const GasState& state : needs.extremes) {
    needs.reach = std::max(needs.reach, reach(state, problem.scheme.robust() ? box_speeds(problem) : 10));
    coldest = std::min(coldest, thermal_speed(state));
    hottest = std::max(hottest, thermal_speed(state));
  }
  for (const GasState& state : later) hottest = std::max(hottest, thermal_speed(state));
  double ripples = points_for_free_flight(problem, axis, initial, hottest) / hottest;
  if (axis == 1 && problem.mesh->is_axisymmetric) needs.ripples_across = std::exchange(ripples, 0);
  needs.spacing = 1 / ((fall > 0 ? 2.1 : 1.1) / coldest + ripples);
  // Off a grid, a fast stream always seems to leave some wall behind, and to cool far more than it will.
  const double narrowest = coldest / (problem.mesh->is_grid() ? 4 : 2);
  // Gas that rushes in or out gets fast and cold, where a half-range grid is coarse. In a plane that is worth the cost
  // only if collisions do it: free flight leaves the heat of the third direction.
  const bool is_dense = !problem.is_steady && initial.least_free_path() < 0.01 * problem.mesh->hydraulic_width;
  const bool is_open = problem.has_opening() || problem.gas.expands || !problem.has_boundary(BoundaryType::wall);
  const bool is_rushed = is_open && (problem.axes() == 1 || is_dense || problem.gas.velocity_dimensions < 3);
  needs.later = cooled_states(problem, initial);
  for (const GasState& state : later) {
    needs.reach = std::max(needs.reach, reach(state, 5));
    needs.spacing = std::min(needs.spacing, 1.1 * std::max(thermal_speed(state), narrowest));
    if (is_rushed && pressure(state) > 0.005 * problem.gas.full_pressure())
      needs.later.push_back({1, state.velocity_x, 0, std::max(state.temperature, 0.5 * narrowest * narrowest)});
  }
  return needs;
}

// In three dimensions, the box grows with the points instead.
void widen_for(const GasState& gas, int axes, VelocitySettings& velocity) {
  if (axes < 3) velocity.max = std::max(velocity.max, drift(gas, axes) + thermal_speeds_in_box * thermal_speed(gas));
}

}  // namespace

VelocityNeeds velocity_needs(const Problem& problem, const GasSurvey& initial, const GasSurvey& walls) {
  VelocityNeeds needs = needs_along(problem, 0, initial, walls);
  if (problem.axes() == 1) return needs;
  for (int axis = 1; axis < problem.axes(); ++axis) {
    const VelocityNeeds across = needs_along(problem, axis, initial, walls);
    needs.reach = std::max(needs.reach, across.reach);
    needs.spacing = std::min(needs.spacing, across.spacing);
    needs.extremes.insert(needs.extremes.end(), across.extremes.begin(), across.extremes.end());
    needs.later.insert(needs.later.end(), across.later.begin(), across.later.end());
    needs.across = across.extremes;
    needs.across.insert(needs.across.end(), across.later.begin(), across.later.end());
    needs.ripples_across = across.ripples_across;
  }
  add_round_jet(problem, initial, needs.later);
  return needs;
}

VelocityNeeds steady_velocity_needs(const Problem& problem, const GasSurvey& initial, const GasSurvey& walls) {
  VelocityNeeds needs = velocity_needs(problem, initial, walls);

  const double fall = magnitude(problem.gas.acceleration()) * magnitude(problem.mesh->high - problem.mesh->low);
  needs.reach = 0;
  needs.across = needs.later = cooled_states(problem, initial);
  for (const GasSurvey* survey : {&initial, &walls}) {
    for (const GasState& state : survey->extreme_states(1)) needs.across.push_back(state);
  }
  add_round_jet(problem, initial, needs.later);
  needs.spacing = std::min((fall > 0 ? 0.5 : 1.2) * initial.least_thermal_speed(), 0.8 * walls.least_thermal_speed());
  for (const GasState& state : needs.extremes) {
    // The largest u + 4.3 sqrt(T) that has this state's total enthalpy.
    const double speed = magnitude(state.velocity());
    needs.reach = std::max(needs.reach, speed + std::sqrt(2 * fall) + box_speeds(problem) * thermal_speed(state));
    for (const double dof : {1.0 * problem.gas.velocity_dimensions, problem.gas.degrees_of_freedom()}) {
      const double heat_capacity = 0.5 * dof + 1;
      const double at_rest = state.temperature + (0.5 * speed * speed + fall) / heat_capacity;
      needs.reach = std::max(needs.reach, std::sqrt(at_rest * (4.3 * 4.3 + 2 * heat_capacity)));
    }
  }
  return needs;
}

// Twelve of each hold the flow along a tube to 0.1%. The speeds are chosen on many rays, and then the rays for them.
VelocitySettings rays_for(const VelocityNeeds& needs, VelocitySettings velocity) {
  constexpr int fewest = 12;
  constexpr int most = 48;
  const auto holds = [&](int speeds, int angles, double tolerance) {
    const VelocityGrid grid({velocity.max, 2, velocity.rule, speeds, angles});
    return std::all_of(needs.across.begin(), needs.across.end(), [&](const GasState& state) {
      const double room = std::max(velocity.max - std::abs(state.velocity_x), 0.0);
      const double cut_off = std::exp(-room * room / (2 * state.temperature));
      return std::abs(grid.held_across({1, 0, state.velocity_x, state.temperature}) - 1) < tolerance + cut_off;
    });
  };
  velocity.angles = fewest;
  velocity.speeds = 2 * static_cast<int>(std::clamp(0.4 * needs.ripples_across * velocity.max, fewest / 2.0, 16.0));
  while (velocity.speeds < most && !holds(velocity.speeds, 2 * most, 0.3 * warning_miss)) velocity.speeds += 2;
  while (velocity.angles < most && !holds(most, velocity.angles, 0.2 * warning_miss)) velocity.angles += 2;
  return velocity;
}

int points_for(const VelocityNeeds& needs, const VelocitySettings& velocity, int axes) {
  const double max = velocity.max;
  const int pack = axes == 1 ? 8 : 4;
  if (velocity.rule == VelocityRule::midpoint) {
    return pack * static_cast<int>(std::clamp(std::ceil(2 * max / needs.spacing / pack), 16.0 / pack, 1e6));
  }
  // The cost is the square of the points in two dimensions, so they are held to less there.
  const int most = velocity.rule == VelocityRule::hermite ? 2 * most_hermite_points : 512;
  const double tolerance = axes == 1 ? 1e-7 : 2e-5;
  for (int points = axes == 1 ? 40 : 24; points < most; points += pack) {
    const VelocityGrid grid({max, points, velocity.rule});
    const auto is_held = [&](const GasState& state) {
      const double cut_off = std::erfc((max - std::abs(state.velocity_x)) / std::sqrt(2 * state.temperature));
      return grid.miss(state) < tolerance + cut_off;
    };
    const auto is_quiet = [&](const GasState& state) { return state.density * grid.miss(state) < 0.5 * warning_miss; };
    const bool has_enough = axes > 1 && points >= 48;
    if (std::all_of(needs.extremes.begin(), needs.extremes.end(), is_held) &&
        (has_enough || std::all_of(needs.later.begin(), needs.later.end(), is_quiet)))
      return points;
  }
  return most;
}

void refine_for(const std::vector<GasState>& gases, Problem& problem) {
  const int axes = problem.axes();
  const double tolerated = tolerated_miss(problem);
  VelocitySettings& velocity = problem.velocity;
  const auto miss = [&](const VelocitySettings& of) {
    const VelocityGrid grid(of);
    double sum = 0;  // which, unlike the largest, falls with any gain
    double largest = 0;
    for (const GasState& gas : gases) {
      const double own = gas.density * grid.miss(gas, axes);
      sum += own;
      largest = std::max(largest, own);
    }
    return largest < 0.25 * tolerated ? 0 : sum;
  };
  if (miss(velocity) == 0) return;
  for (const GasState& gas : gases) widen_for(gas, axes, velocity);
  const bool is_hermite = velocity.rule == VelocityRule::hermite;
  const int most_points = is_hermite || axes > 1 ? 2 * most_hermite_points : 2048;
  const double affordable = 8 * velocity.count(axes);
  // Each step takes the direction in which more points gain most.
  while (miss(velocity) > 0) {
    std::vector<VelocitySettings> finer;
    for (const VelocityCount count : counts_of(velocity)) {
      const int most = count == &VelocitySettings::points ? most_points : most_hermite_points;
      VelocitySettings trial = velocity;
      trial.*count += 4 * (1 + trial.*count / 32);
      if (axes == 3) trial = resized(velocity, 1.1, {count}, true);
      if (trial.*count > velocity.*count && trial.*count <= most && trial.count(axes) <= affordable)
        finer.push_back(trial);
    }
    if (finer.empty()) return;
    velocity =
        *std::min_element(finer.begin(), finer.end(), [&](const auto& a, const auto& b) { return miss(a) < miss(b); });
  }
}

}  // namespace rarefy
