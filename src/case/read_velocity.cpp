// [velocity]: what the case gives of the grid.
#include <fmt/format.h>

#include "case/sections.hpp"
#include "grid/hermite.hpp"
#include "survey/direction_choice.hpp"
#include "survey/solid_grid.hpp"

namespace rarefy {
namespace {

const std::vector<std::string> rule_names{"midpoint", "half-range", "hermite", "polar"};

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
  if (settings.axes() == 3) settings.complain("velocity.rule", "a polar grid is for two dimensions. Remove the key");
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

double read_points(Settings& settings, const std::string& key, VelocityRule rule) {
  if (!settings.has(key)) return 0;
  const bool half_range = rule != VelocityRule::midpoint;
  const double of_rule =
      rule == VelocityRule::hermite ? 2 * most_hermite_points : (half_range ? 2048 : Range{}.at_most);
  const double points = settings.whole_number(key, 16, 4, settings.axes() == 3 ? std::min(of_rule, 512.0) : of_rule);
  if (half_range && std::fmod(points, 2) != 0)
    settings.complain(key, "the half-range rule has as many points to each side. Give an even number");
  return points;
}

void read_given_across(Settings& settings, Problem& problem) {
  if (settings.axes() < 3) {
    for (const char* key : {"velocity.across_max", "velocity.across_points", "velocity.tilt", "velocity.roll"})
      settings.refuse_if_given(key, "it is for three dimensions. Remove the key");
    return;
  }
  VelocitySettings& velocity = problem.velocity;
  if (settings.has("velocity.across_max")) velocity.across_max = settings.number("velocity.across_max", 1, {0, 1e50});
  velocity.across_points = static_cast<int>(read_points(settings, "velocity.across_points", velocity.rule));
  for (const std::string name : {"max", "points"}) {
    const std::string key = "velocity.across_" + name;
    if (problem.gas.has_force() && settings.has(key) &&
        (!settings.has("velocity." + name) || settings.number(key, 1) != settings.number("velocity." + name, 1)))
      settings.complain(key, "under a force, the grid is the same along all axes. Remove the key");
  }
}

bool can_turn(const Settings& settings, const Problem& problem) {
  return settings.has("mesh.file") && !problem.is_axisymmetric;
}

}  // namespace

double read_given_velocities(Settings& settings, Problem& problem) {
  const bool jumps = problem.has_boundary(BoundaryType::wall) || problem.has_opening();
  VelocitySettings& velocity = problem.velocity;
  velocity.rule =
      settings.choice("velocity.rule", rule_names, jumps ? VelocityRule::half_range : VelocityRule::midpoint);
  if (settings.has("velocity.max")) velocity.max = settings.number("velocity.max", 1, {0, 1e50});
  read_given_rays(settings, problem);
  const bool is_hermite = velocity.rule == VelocityRule::hermite;
  if ((is_hermite || velocity.is_polar()) && problem.gas.has_force())
    settings.complain("velocity.rule",
                      "this rule has no derivative in v, which gas.force needs. Choose \"half-range\"");
  read_given_across(settings, problem);
  for (const char* key : {"velocity.turn", "velocity.tilt", "velocity.roll"}) {
    if (!can_turn(settings, problem) && settings.is_sound(key))
      settings.refuse_if_given(key, "only the grid of a mesh.file without an axis can be turned. Remove the key");
  }
  if (velocity.is_polar()) return read_given_directions(settings, problem);
  settings.refuse_if_given("velocity.cuts", "it is for a polar grid. Set velocity.rule = \"polar\", or remove the key");
  return read_points(settings, "velocity.points", velocity.rule);
}

void read_turn(Settings& settings, Problem& problem) {
  if (!can_turn(settings, problem)) return;
  const auto is_given = [&](const char* key) { return settings.has(std::string("velocity.") + key); };
  Point degrees;
  if (!is_given("turn") && !is_given("tilt") && !is_given("roll") && problem.scheme.kinetic() && settings.is_sound(""))
    degrees = problem.axes() == 3 ? solid_axes_for(problem).degrees() : Point{turn_for(problem)};
  const Range range{-360, 360, true};
  problem.velocity.turn = settings.number("velocity.turn", degrees.x, range);
  if (problem.axes() < 3) return;
  problem.velocity.tilt = settings.number("velocity.tilt", degrees.y + 0.0, range);
  problem.velocity.roll = settings.number("velocity.roll", degrees.z + 0.0, range);
}

void fill_in_grid(Settings& settings, const VelocitySettings& velocity) {
  settings.fill("velocity.rule", rule_names.at(static_cast<size_t>(velocity.rule)));
  settings.fill("velocity.max", velocity.max);
  if (velocity.is_polar()) settings.fill_list("velocity.cuts", velocity.cuts);
  const bool is_round = velocity.angles > 0;
  if (is_round || !velocity.is_polar()) settings.fill("velocity.points", static_cast<double>(velocity.points));
  if (velocity.across_points > 0) {
    settings.fill("velocity.across_max", velocity.across_max);
    settings.fill("velocity.across_points", static_cast<double>(velocity.across_points));
  }
  if (velocity.speeds == 0) return;
  settings.fill("velocity.speeds", static_cast<double>(velocity.speeds));
  settings.fill("velocity.angles", is_round ? velocity.angles : 2.0 * velocity.points);
}

}  // namespace rarefy
