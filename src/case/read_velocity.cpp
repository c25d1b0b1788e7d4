// [velocity]: what the case gives of the grid, and the rest from a survey of its gas.
#include <algorithm>

#include "case/even_pressure.hpp"
#include "case/guard_velocity.hpp"
#include "case/regime.hpp"
#include "case/surveys.hpp"
#include "grid/hermite.hpp"
#include "grid/velocity_grid.hpp"

namespace rarefy {
namespace {

const std::vector<std::string> rule_names{"midpoint", "half-range", "hermite"};

bool starts_with_jump_at_fixed(const Setup& setup) {
  const std::vector<FacePoint> border = setup.nodal().border_points();
  return std::any_of(border.begin(), border.end(), [&](const FacePoint& point) {
    if (setup.boundary(point).type != BoundaryType::fixed) return false;
    const Point inside = point.at + 1e-3 * (map_at(*setup.mesh, point.element, {}).at - point.at);
    return relative_distance(setup.initial_state(inside), setup.initial_state(setup.outside(point))) > 0.01;
  });
}

// f jumps at v = 0 beside a wall or an opening; and beside a fixed boundary, unless a dense gas there starts as its
// own. But a fast stream lies where the half-range rule is coarse, and may cost too much there.
VelocityRule choose_rule(const Setup& setup, const GasSurvey& gas, const VelocityNeeds& needs) {
  constexpr int affordable = 64;
  const bool has_walls = setup.has_boundary(BoundaryType::wall);
  const bool is_rarefied = gas.longest_free_path() > 0.05 * setup.sizes.hydraulic_width;
  const bool jumps_at_fixed =
      setup.has_boundary(BoundaryType::fixed) &&
      (setup.is_steady || (setup.scheme.robust() && (is_rarefied || starts_with_jump_at_fixed(setup))));
  if (has_walls && (!setup.is_steady || setup.mesh->is_grid())) return VelocityRule::half_range;
  if (!has_walls && !setup.has_opening() && !jumps_at_fixed) return VelocityRule::midpoint;
  if (setup.is_steady && setup.axes() == 1) return VelocityRule::half_range;
  const auto points = [&](VelocityRule rule) { return points_for(needs, {setup.velocity.max, 0, rule}, setup.axes()); };
  const int most = std::max(affordable, setup.axes() == 1 ? std::min(3 * points(VelocityRule::midpoint), 500) : 0);
  return points(VelocityRule::half_range) <= most ? VelocityRule::half_range : VelocityRule::midpoint;
}

void choose_rays(const Settings& settings, const VelocityNeeds& needs, VelocitySettings& velocity) {
  const VelocitySettings chosen = rays_for(needs, velocity);
  if (!settings.has("velocity.speeds")) velocity.speeds = chosen.speeds;
  if (!settings.has("velocity.angles")) velocity.angles = chosen.angles;
}

// Until the gas is surveyed, the fewest stand in for those that are not given.
void read_given_rays(Settings& settings, Problem& problem) {
  if (!problem.is_axisymmetric) {
    for (const char* key : {"velocity.speeds", "velocity.angles"})
      settings.refuse_if_given(
          key, "it is for the velocity across an axis. Set mesh.axisymmetric = true, or remove the key");
    return;
  }
  const int most = problem.velocity.rule == VelocityRule::hermite ? most_hermite_points : 1024;
  problem.velocity.speeds = static_cast<int>(settings.whole_number("velocity.speeds", 4, 4, most));
  problem.velocity.angles = static_cast<int>(settings.whole_number("velocity.angles", 4, 4, 1024));
  if (problem.velocity.angles % 2 != 0)
    settings.complain("velocity.angles", "as many rays point towards the axis as away from it. Give an even number");
}

void choose_velocities(Settings& settings, const Surveys& surveys, Setup& setup) {
  const bool is_bounded = setup.is_steady && !setup.mesh->is_grid();
  VelocityNeeds needs = is_bounded ? steady_velocity_needs(setup, surveys.gas, surveys.walls)
                                   : velocity_needs(setup, surveys.gas, surveys.walls);
  if (const DistributionSurvey& survey = surveys.distribution; setup.initial_distribution) {
    needs.reach = std::max(needs.reach, survey.reach);
    needs.spacing = std::min(needs.spacing, survey.spacing);
  }
  VelocitySettings& velocity = setup.velocity;
  if (velocity.max == 0) velocity.max = needs.reach;
  if ((velocity.points == 0 || is_bounded) && !settings.has("velocity.rule") && !setup.initial_distribution)
    velocity.rule = choose_rule(setup, surveys.gas, needs);
  if (velocity.points == 0) {
    velocity.points = setup.scheme.robust() || setup.axes() > 1 ? points_for(needs, velocity, setup.axes()) : 100;
    // Without walls to smooth them, the ripples of free flight take as many points on either rule.
    if (!setup.is_steady && !setup.has_boundary(BoundaryType::wall) && !settings.has("velocity.rule")) {
      const int for_ripples = points_for(needs, {velocity.max, 0, VelocityRule::midpoint}, setup.axes());
      velocity.points = std::max(velocity.points, std::min(for_ripples, 2048));
    }
  }
  if (setup.is_steady || setup.has_boundary(BoundaryType::wall)) needs.ripples_across = 0;
  if (setup.mesh->is_axisymmetric) choose_rays(settings, needs, velocity);
  if (setup.is_steady && setup.scheme.kinetic() && setup.axes() > 1) keep_pressure_even(settings, surveys, setup);
}

// A gas that has left the box may go on to get hotter still. One that the grid is too coarse for is left to refine_for.
void add_missed_gases(const Setup& setup, const std::vector<GasState>& missed, Surveys& surveys) {
  double number = -10;
  for (GasState gas : missed) {
    if (drift(gas, setup.axes()) > 2 * std::sqrt(gas.temperature)) continue;
    const bool is_hot = gas.temperature > surveys.gas.at_greatest_pressure().temperature;
    gas.temperature *= std::pow(setup.is_steady ? 1.2 : 2, is_hot ? 1 : -1);
    surveys.walls.add(setup, {setup.nodal().map(0, 0).at, gas, --number});
  }
}

// With the extremes of the case itself, which the rules of thumb above hold in all but a few cases.
std::vector<GasState> missed_from_start(const Setup& setup, const Surveys& surveys, std::vector<GasState> gases) {
  for (const GasSurvey* survey : {&surveys.gas, &surveys.walls}) {
    for (int axis = 0; axis < setup.axes(); ++axis) {
      for (GasState gas : survey->extreme_states(axis)) {
        if (axis == 1) std::swap(gas.velocity_x, gas.velocity_y);
        gas.density = 0.25;  // so that it is just held without a warning
        gases.push_back(gas);
      }
    }
  }
  return gases;
}

void fill_in_grid(Settings& settings, const VelocitySettings& velocity) {
  settings.fill("velocity.rule", rule_names.at(static_cast<size_t>(velocity.rule)));
  settings.fill("velocity.max", velocity.max);
  settings.fill("velocity.points", static_cast<double>(velocity.points));
  if (velocity.angles == 0) return;
  settings.fill("velocity.speeds", static_cast<double>(velocity.speeds));
  settings.fill("velocity.angles", static_cast<double>(velocity.angles));
}

}  // namespace

double read_given_velocities(Settings& settings, Problem& problem) {
  const bool jumps =
      problem.has_end(BoundaryType::wall) ||
      std::any_of(openings.begin(), openings.end(), [&](BoundaryType type) { return problem.has_end(type); });
  VelocitySettings& velocity = problem.velocity;
  velocity.rule =
      settings.choice("velocity.rule", rule_names, jumps ? VelocityRule::half_range : VelocityRule::midpoint);
  if (settings.has("velocity.max")) velocity.max = settings.number("velocity.max", 1, {0, 1e50});
  read_given_rays(settings, problem);
  const bool is_hermite = velocity.rule == VelocityRule::hermite;
  if (is_hermite && problem.gas.force != std::array<double, 2>{})
    settings.complain("velocity.rule",
                      "this rule has no derivative in v, which gas.force needs. Choose \"half-range\"");
  if (!settings.has("velocity.points")) return 0;
  const bool half_range = velocity.rule != VelocityRule::midpoint;
  const double most = is_hermite ? 2 * most_hermite_points : (half_range ? 2048 : Range{}.at_most);
  const double points = settings.whole_number("velocity.points", 16, 4, most);
  if (half_range && std::fmod(points, 2) != 0) {
    settings.complain("velocity.points", "the half-range rule has as many points to each side. Give an even number");
  }
  return points;
}

void settle_velocity_grid(Settings& settings, const CaseSource& source, Setup& setup, Case& result) {
  const Ranks& ranks = settings.ranks();
  Problem& problem = result.problem;
  const Sampling sampling(settings, ranks, setup);
  const BoundarySampling boundaries(settings, setup, result.end);
  Surveys surveys = survey_case(settings, sampling, boundaries, setup, result);
  add_missed_gases(setup, source.missed_gases, surveys);
  choose_velocities(settings, surveys, setup);
  const std::array<const char*, 5> keys{"velocity.max", "velocity.points", "velocity.rule", "velocity.speeds",
                                        "velocity.angles"};
  result.has_own_grid = problem.scheme.kinetic() && !problem.initial.distribution &&
                        std::none_of(keys.begin(), keys.end(), [&](const char* key) { return settings.has(key); });
  if (result.has_own_grid)
    refine_for(missed_from_start(setup, surveys, source.missed_gases), setup.axes(), setup.velocity);
  fill_in_grid(settings, setup.velocity);
  problem.velocity = setup.velocity;
  check_memory(settings, result, problem.elements(), problem.velocity.points, true);
  settings.throw_if_unsound();
  if (problem.scheme.kinetic() || problem.initial.distribution)
    guard_velocity_grid(settings, sampling, boundaries, setup, surveys);
  settings.throw_if_unsound();
  judge_regime(settings, setup, surveys.gas, result);
}

}  // namespace rarefy
