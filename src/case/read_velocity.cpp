// [velocity]: what the case gives of the grid, and the rest from a survey of its gas.
#include <fmt/format.h>

#include <algorithm>

#include "case/sampling.hpp"
#include "case/velocity_choice.hpp"
#include "grid/velocity_grid.hpp"

namespace rarefy {
namespace {

void place_fixed_boundaries(const Sampling& sampling, Setup& setup, Problem& problem) {
  for (int i = 0; i < static_cast<int>(setup.boundaries.size()); ++i) {
    BoundaryCondition& condition = setup.boundaries[i];
    if (condition.type != BoundaryType::fixed) continue;
    condition.sample_offset = sampling.offset_of_fixed(i);
    if (problem.mesh) {
      problem.conditions[i] = condition;
    } else {
      problem.side(i).sample_at = as_side(condition, i, setup.mesh->coordinate_of_side(i)).sample_at;
    }
  }
}

// What a case's formulas give, on all ranks together.
struct Surveys {
  GasSurvey initial, walls;
  DistributionSurvey distribution;
};

Surveys survey_case(Settings& settings, const Sampling& sampling, Setup& setup, Case& result) {
  Surveys surveys;
  if (settings.is_sound("gas.knudsen")) sampling.check_knudsen();
  if (settings.is_sound("initial.")) {
    place_fixed_boundaries(sampling, setup, result.problem);
    surveys.initial = sampling.survey_initial_gas();
  }
  surveys.walls = sampling.survey_walls(result.end);
  settings.throw_if_unsound();
  surveys.initial.gather(settings.ranks());
  surveys.walls.gather(settings.ranks());
  if (!setup.initial_distribution) return surveys;

  surveys.distribution = survey_distribution(settings, setup);
  settings.throw_if_unsound();
  const std::vector<GasSample>& samples = surveys.distribution.moments;
  surveys.initial = GasSurvey(samples.front().state);
  for (size_t i = 0; i < samples.size(); ++i) {
    surveys.initial.add(setup, samples[i]);
    if (i > 0) surveys.initial.add_step(0, samples[i - 1], samples[i]);
  }
  return surveys;
}

// The grid's sum of a given f, at this rank's nodes, against the survey's densities at some.
double distribution_miss(Settings& settings, const Setup& setup, const Part& part,
                         const std::vector<GasSample>& survey) {
  const VelocityGrid grid(setup.velocity);
  const NodalMesh nodal = setup.nodal();
  double worst = 0;
  for (int node = part.first * setup.nodes; node < part.end() * setup.nodes; ++node) {
    const double x = nodal.map(node / setup.nodes, node % setup.nodes).at.x;
    double density = 0;
    double lowest = 0;
    for (size_t j = 0; j < grid.v.size(); ++j) {
      const double mass = grid.weight[j] * setup.initial_distribution(x, grid.v[j]);
      density += mass;
      lowest = std::min(lowest, mass);
    }
    if (!(std::isfinite(density) && lowest >= -1e-3 * density)) {
      settings.complain("initial.distribution",
                        fmt::format("at x = {:.6g} it is negative or not finite. It must be positive", x));
      return 0;
    }
    if (density == 0) worst = 1;
    for (const GasSample& sample : survey) {
      if (sample.number == node) worst = std::max(worst, std::abs(density / sample.state.density - 1));
    }
  }
  return worst;
}

void guard_velocity_grid(Settings& settings, const Sampling& sampling, const Setup& setup, double end,
                         const Surveys& surveys) {
  const auto& [initial, walls, survey] = surveys;
  const VelocitySettings& velocity = setup.velocity;
  const VelocityGrid grid(velocity);
  double worst = setup.initial_distribution ? distribution_miss(settings, setup, sampling.part(), survey.moments) : 0;
  const double reach = std::max({survey.reach, initial.reach(), walls.reach()});
  const double coldest = std::min(initial.least_thermal_speed(), walls.least_thermal_speed());
  const double thermal_speed = std::min(coldest, setup.initial_distribution ? survey.spacing : velocity.max);
  const auto surely_holds = [&](double needed, double sigma) {
    return velocity.rule == VelocityRule::midpoint && needed < velocity.max && grid.weight[0] < sigma;
  };
  const SampleVisitor measure = [&, last = GasState{0, 0, 0, 0}](const GasSample& sample) mutable {
    const double sigma = std::sqrt(sample.state.temperature);
    if (has_same_shape(sample.state, last) ||
        surely_holds(drift(sample.state, setup.axes()) + thermal_speeds_in_box * sigma, sigma))
      return;
    worst = std::max(worst, grid.miss(last = sample.state, setup.axes()));
  };
  if (!surely_holds(reach, coldest)) {
    std::for_each(survey.moments.begin(), survey.moments.end(), measure);
    sampling.each_initial_sample(measure);
    sampling.each_wall_sample(end, measure);
  }
  worst = settings.ranks().max(worst);
  if (worst <= warning_miss) return;
  const bool box_too_small = reach > velocity.max && velocity.max < thermal_speed * velocity.points / 2;
  const std::string key = box_too_small || !settings.has("velocity.points") ? "velocity.max" : "velocity.points";
  const std::string message = fmt::format("the velocity grid misses the density of the initial gas by {:.2g}. {}",
                                          worst, velocity_remedy(velocity, reach, thermal_speed));
  worst > refused_miss ? settings.complain(key, message) : settings.warn(key, message);
}

// In a steady flow f jumps at v = 0 beside a fixed boundary, as it does beside a wall. But a fast stream lies where the
// half-range rule is coarse, and in a plane that costs too much.
VelocityRule rule_for_steady_flow(const Setup& setup, const VelocityNeeds& needs) {
  constexpr int affordable = 64;
  const bool has_walls = setup.has_boundary(BoundaryType::wall);
  if (!has_walls && !setup.has_boundary(BoundaryType::fixed)) return VelocityRule::midpoint;
  if (setup.axes() == 1 || (has_walls && setup.mesh->is_grid())) return VelocityRule::half_range;
  const int points = points_for(needs, {setup.velocity.max, 0, VelocityRule::half_range}, setup.axes());
  return points <= affordable ? VelocityRule::half_range : VelocityRule::midpoint;
}

void choose_velocities(Settings& settings, const Surveys& surveys, bool is_steady, Setup& setup) {
  VelocityNeeds needs = is_steady && !setup.mesh->is_grid()
                            ? steady_velocity_needs(setup, surveys.initial, surveys.walls)
                            : velocity_needs(setup, surveys.initial, surveys.walls);
  if (const DistributionSurvey& survey = surveys.distribution; setup.initial_distribution)
    needs = {std::max(needs.reach, survey.reach), std::min(needs.spacing, survey.spacing), needs.extremes};
  VelocitySettings& velocity = setup.velocity;
  if (velocity.max == 0) velocity.max = needs.reach;
  if (is_steady && (velocity.points == 0 || !setup.mesh->is_grid()) && !settings.has("velocity.rule") &&
      !setup.initial_distribution) {
    velocity.rule = rule_for_steady_flow(setup, needs);
    settings.fill("velocity.rule", std::string(velocity.rule == VelocityRule::midpoint ? "midpoint" : "half-range"));
  }
  if (velocity.points == 0)
    velocity.points = setup.scheme.robust() || setup.axes() > 1 ? points_for(needs, velocity, setup.axes()) : 100;
  settings.fill("velocity.max", velocity.max);
  settings.fill("velocity.points", static_cast<double>(velocity.points));
}

}  // namespace

double read_given_velocities(Settings& settings, Problem& problem) {
  const bool walls = problem.has_end(BoundaryType::wall);
  VelocitySettings& velocity = problem.velocity;
  velocity.rule = settings.choice("velocity.rule", {"midpoint", "half-range"},
                                  walls ? VelocityRule::half_range : VelocityRule::midpoint);
  if (settings.has("velocity.max")) velocity.max = settings.number("velocity.max", 1, {0, 1e50});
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
  const Surveys surveys = survey_case(settings, sampling, setup, result);
  choose_velocities(settings, surveys, problem.is_steady, setup);
  problem.velocity = setup.velocity;
  result.memory_bytes = check_memory(settings, ranks, problem, problem.elements(), problem.velocity.points);
  settings.throw_if_unsound();
  if (problem.scheme.kinetic() || problem.initial.distribution)
    guard_velocity_grid(settings, sampling, setup, result.end, surveys);
  settings.throw_if_unsound();
}

}  // namespace rarefy
