// [velocity]: what the case gives of the grid, and the rest from a survey of its gas.
#include <algorithm>

#include "case/even_pressure.hpp"
#include "case/guard_velocity.hpp"
#include "case/regime.hpp"
#include "case/surveys.hpp"
#include "grid/velocity_grid.hpp"

namespace rarefy {
namespace {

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

void choose_rays(Settings& settings, const Surveys& surveys, const VelocityNeeds& needs, Setup& setup) {
  VelocitySettings& velocity = setup.velocity;
  const VelocitySettings chosen = rays_for(needs, velocity);
  if (!settings.has("velocity.speeds")) velocity.speeds = chosen.speeds;
  if (!settings.has("velocity.angles")) velocity.angles = chosen.angles;
  if (setup.is_steady && setup.scheme.kinetic()) keep_pressure_even(settings, surveys, setup);
  settings.fill("velocity.speeds", static_cast<double>(velocity.speeds));
  settings.fill("velocity.angles", static_cast<double>(velocity.angles));
}

// Until the gas is surveyed, the fewest stand in for those that are not given.
void read_given_rays(Settings& settings, Problem& problem) {
  if (!problem.is_axisymmetric) {
    for (const char* key : {"velocity.speeds", "velocity.angles"})
      settings.refuse_if_given(
          key, "it is for the velocity across an axis. Set mesh.axisymmetric = true, or remove the key");
    return;
  }
  problem.velocity.speeds = static_cast<int>(settings.whole_number("velocity.speeds", 4, 4, 1024));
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
  if ((velocity.points == 0 || is_bounded) && !settings.has("velocity.rule") && !setup.initial_distribution) {
    velocity.rule = choose_rule(setup, surveys.gas, needs);
    settings.fill("velocity.rule", std::string(velocity.rule == VelocityRule::midpoint ? "midpoint" : "half-range"));
  }
  if (velocity.points == 0) {
    velocity.points = setup.scheme.robust() || setup.axes() > 1 ? points_for(needs, velocity, setup.axes()) : 100;
    // Without walls to smooth them, the ripples of free flight take as many points on either rule.
    if (!setup.is_steady && !setup.has_boundary(BoundaryType::wall) && !settings.has("velocity.rule")) {
      const int for_ripples = points_for(needs, {velocity.max, 0, VelocityRule::midpoint}, setup.axes());
      velocity.points = std::max(velocity.points, std::min(for_ripples, 2048));
    }
  }
  if (setup.is_steady || setup.has_boundary(BoundaryType::wall)) needs.ripples_across = 0;
  if (setup.mesh->is_axisymmetric) choose_rays(settings, surveys, needs, setup);
  settings.fill("velocity.max", velocity.max);
  settings.fill("velocity.points", static_cast<double>(velocity.points));
}

}  // namespace

double read_given_velocities(Settings& settings, Problem& problem) {
  const bool jumps =
      problem.has_end(BoundaryType::wall) ||
      std::any_of(openings.begin(), openings.end(), [&](BoundaryType type) { return problem.has_end(type); });
  VelocitySettings& velocity = problem.velocity;
  velocity.rule = settings.choice("velocity.rule", {"midpoint", "half-range"},
                                  jumps ? VelocityRule::half_range : VelocityRule::midpoint);
  if (settings.has("velocity.max")) velocity.max = settings.number("velocity.max", 1, {0, 1e50});
  read_given_rays(settings, problem);
  if (!settings.has("velocity.points")) return 0;
  const bool half_range = velocity.rule == VelocityRule::half_range;
  const double points = settings.whole_number("velocity.points", 16, 4, half_range ? 2048 : Range{}.at_most);
  if (half_range && std::fmod(points, 2) != 0) {
    settings.complain("velocity.points", "the half-range rule has as many points to each side. Give an even number");
  }
  return points;
}

void settle_velocity_grid(Settings& settings, Setup& setup, Case& result) {
  const Ranks& ranks = settings.ranks();
  Problem& problem = result.problem;
  const Sampling sampling(settings, ranks, setup);
  const BoundarySampling boundaries(settings, setup, result.end);
  const Surveys surveys = survey_case(settings, sampling, boundaries, setup, result);
  choose_velocities(settings, surveys, setup);
  problem.velocity = setup.velocity;
  check_memory(settings, result, problem.elements(), problem.velocity.points, true);
  settings.throw_if_unsound();
  if (problem.scheme.kinetic() || problem.initial.distribution)
    guard_velocity_grid(settings, sampling, boundaries, setup, surveys);
  settings.throw_if_unsound();
  judge_regime(settings, setup, surveys.gas, result);
}

}  // namespace rarefy
