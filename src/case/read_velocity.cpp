// [velocity]: what the case gives of the grid, and the rest from a survey of its gas.
#include <fmt/format.h>

#include <algorithm>

#include "case/direction_choice.hpp"
#include "case/even_pressure.hpp"
#include "case/guard_velocity.hpp"
#include "case/regime.hpp"
#include "case/surveys.hpp"
#include "grid/hermite.hpp"
#include "grid/velocity_grid.hpp"

namespace rarefy {
namespace {

const std::vector<std::string> rule_names{"midpoint", "half-range", "hermite", "polar"};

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
  const bool is_polar = problem.velocity.is_polar();
  if (!problem.is_axisymmetric && !is_polar) {
    for (const char* key : {"velocity.speeds", "velocity.angles"})
      settings.refuse_if_given(key,
                               "it is for a polar grid, or for the velocity across an axis. Set velocity.rule = "
                               "\"polar\" or mesh.axisymmetric = true, or remove the key");
    return;
  }
  const int most = problem.velocity.rule == VelocityRule::hermite || is_polar ? most_hermite_points : 1024;
  problem.velocity.speeds = static_cast<int>(settings.whole_number("velocity.speeds", 4, 4, most));
  if (!problem.is_axisymmetric) return;
  problem.velocity.angles = static_cast<int>(settings.whole_number("velocity.angles", 4, 4, 1024));
  if (problem.velocity.angles % 2 != 0)
    settings.complain("velocity.angles", "as many rays point towards the axis as away from it. Give an even number");
}

// Returns the directions in half a turn, or 0 if they are not given. A cut counts in all four quarters.
double read_given_directions(Settings& settings, Problem& problem) {
  if (settings.axes() == 1) settings.complain("velocity.rule", "a line has only two directions. Choose \"half-range\"");
  std::set<double> cuts{0, 90};
  if (settings.has("velocity.cuts")) {
    for (const double cut : settings.numbers("velocity.cuts", std::nullopt))
      cuts.insert(std::abs(std::remainder(cut, 180)));
  }
  problem.velocity.cuts.assign(cuts.begin(), cuts.end());
  if (!problem.is_axisymmetric)
    settings.refuse_if_given("velocity.points",
                             "a polar grid in a plane has velocity.speeds and velocity.angles. Remove this key");
  const std::string key = problem.is_axisymmetric ? "velocity.points" : "velocity.angles";
  if (!settings.has(key)) return 0;
  const double quarters = problem.is_axisymmetric ? 2 : 4;
  const double least = quarters * std::max(2.0, static_cast<double>(cuts.size() - 1));
  const double count = settings.whole_number(key, least, least, quarters * 4096);
  if (std::fmod(count, quarters) != 0)
    settings.complain(key, fmt::format("each quarter turn has as many directions. Give a multiple of {}", quarters));
  return 2 * count / quarters;
}

bool can_turn(const Settings& settings, const Problem& problem) {
  return settings.has("mesh.file") && !problem.is_axisymmetric;
}

VelocityNeeds needs_of(const Surveys& surveys, const Setup& setup) {
  const bool is_bounded = setup.is_steady && !setup.mesh->is_grid();
  VelocityNeeds needs = is_bounded ? steady_velocity_needs(setup, surveys.gas, surveys.walls)
                                   : velocity_needs(setup, surveys.gas, surveys.walls);
  if (const DistributionSurvey& survey = surveys.distribution; setup.initial_distribution) {
    needs.reach = std::max(needs.reach, survey.reach);
    needs.spacing = std::min(needs.spacing, survey.spacing);
  }
  return needs;
}

void choose_velocities(Settings& settings, const Surveys& surveys, VelocityNeeds needs, Setup& setup) {
  const bool is_bounded = setup.is_steady && !setup.mesh->is_grid();
  VelocitySettings& velocity = setup.velocity;
  if (velocity.is_polar()) {
    if (setup.mesh->is_axisymmetric && !settings.has("velocity.angles")) velocity.angles = polar_rays;
    return fill_polar_grid(settings, surveys, needs, setup);
  }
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
    Rotation::by_degrees(setup.velocity.turn).apply(gas.velocity_x, gas.velocity_y);  // the solver's is along the grid
    surveys.walls.add(setup, {setup.nodal().map(0, 0).at, gas, --number});
  }
}

// With the extremes of the case itself, which the rules of thumb above hold in all but a few cases.
std::vector<GasState> missed_from_start(const Setup& setup, const Surveys& surveys, std::vector<GasState> gases) {
  for (GasState gas : surveys.extreme_gases(setup.axes())) {
    gas.density = 0.25;  // so that it is just held without a warning
    gases.push_back(gas);
  }
  return gases;
}

void fill_in_grid(Settings& settings, const VelocitySettings& velocity) {
  settings.fill("velocity.rule", rule_names.at(static_cast<size_t>(velocity.rule)));
  settings.fill("velocity.max", velocity.max);
  if (velocity.is_polar()) settings.fill_list("velocity.cuts", velocity.cuts);
  const bool is_round = velocity.angles > 0;
  if (is_round || !velocity.is_polar()) settings.fill("velocity.points", static_cast<double>(velocity.points));
  if (velocity.speeds == 0) return;
  settings.fill("velocity.speeds", static_cast<double>(velocity.speeds));
  settings.fill("velocity.angles", is_round ? velocity.angles : 2.0 * velocity.points);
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
  if ((is_hermite || velocity.is_polar()) && problem.gas.force != std::array<double, 2>{})
    settings.complain("velocity.rule",
                      "this rule has no derivative in v, which gas.force needs. Choose \"half-range\"");
  if (!can_turn(settings, problem))
    settings.refuse_if_given("velocity.turn", "only the grid of a plane mesh.file can be turned. Remove the key");
  if (velocity.is_polar()) return read_given_directions(settings, problem);
  settings.refuse_if_given("velocity.cuts", "it is for a polar grid. Set velocity.rule = \"polar\", or remove the key");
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
  if (can_turn(settings, problem)) {
    const bool is_open = !settings.has("velocity.turn") && problem.scheme.kinetic() && settings.is_sound("");
    setup.velocity.turn = settings.number("velocity.turn", is_open ? turn_for(setup) : 0, {-360, 360, true});
  }
  const Sampling sampling(settings, ranks, setup);
  const BoundarySampling boundaries(settings, setup, result.end);
  Surveys surveys = survey_case(settings, sampling, boundaries, setup, result);
  add_missed_gases(setup, source.missed_gases, surveys);
  const VelocityNeeds needs = needs_of(surveys, setup);
  choose_velocities(settings, surveys, needs, setup);
  const std::array<const char*, 5> keys{"velocity.max", "velocity.points", "velocity.rule", "velocity.speeds",
                                        "velocity.angles"};
  result.has_own_grid = problem.scheme.kinetic() && !problem.initial.distribution &&
                        std::none_of(keys.begin(), keys.end(), [&](const char* key) { return settings.has(key); });
  if (result.has_own_grid && setup.is_steady && setup.axes() > 1 && setup.gas.force == std::array<double, 2>{})
    add_needed_directions(surveys, needs, setup);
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
