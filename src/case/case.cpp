#include "case/case.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "case/text.hpp"
#include "case/velocity_choice.hpp"
#include "grid/velocity_grid.hpp"
#include "model/errors.hpp"

namespace rarefy {
namespace {

// The keys of [velocity] that are given; the rest are 0 until the gas is known.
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

void build_mesh(Settings& settings, const MeshRequest& mesh, Problem& problem) {
  for (size_t axis = 0; axis < mesh.size(); ++axis) {
    const auto& [given, elements, spacing] = mesh[axis];
    std::vector<double>& edges = axis == 0 ? problem.edges : problem.y_edges;
    edges = given.size() > 2 ? given : make_edges(given[0], given[1], static_cast<int>(elements), spacing);
    const double width = smallest_width(edges);
    if (width > 1e-12 * std::max(std::abs(given.front()), std::abs(given.back())) && width > 1e-100 && width < 1e100)
      continue;
    settings.complain(
        axis_keys.at(axis),
        fmt::format("double precision cannot hold an element {:.3g} wide there. Move or rescale the mesh", width));
  }
}

void require_sound_edges(const Settings& settings) {
  if (!settings.is_sound("mesh.x") || !settings.is_sound("mesh.y")) settings.throw_if_unsound();
}

// The grid's sum of a given f, at every node, against the survey's densities at some.
double distribution_miss(Settings& settings, const Problem& problem, const std::vector<GasSample>& survey) {
  const VelocityGrid grid(problem.velocity);
  double worst = 0;
  auto surveyed = survey.begin();
  for (const double x : mesh_nodes(problem).x) {
    double density = 0;
    double lowest = 0;
    for (size_t j = 0; j < grid.v.size(); ++j) {
      const double mass = grid.weight[j] * problem.initial.distribution(x, grid.v[j]);
      density += mass;
      lowest = std::min(lowest, mass);
    }
    if (!(std::isfinite(density) && lowest >= -1e-3 * density)) {
      settings.complain("initial.distribution",
                        fmt::format("at x = {:.6g} it is negative or not finite. It must be positive", x));
      return 0;
    }
    if (density == 0) worst = 1;
    if (surveyed != survey.end() && surveyed->at.x == x)
      worst = std::max(worst, std::abs(density / (surveyed++)->state.density - 1));
  }
  return worst;
}

void guard_velocity_grid(Settings& settings, const Problem& problem, const std::vector<GasSample>& samples,
                         const DistributionSurvey& survey) {
  const VelocityGrid grid(problem.velocity);
  double worst = problem.initial.distribution ? distribution_miss(settings, problem, survey.moments) : 0;
  double reach = survey.reach;
  double thermal_speed = problem.initial.distribution ? survey.spacing : problem.velocity.max;
  const GasState* last = nullptr;
  for (const auto& [at, state] : samples) {
    const double sigma = std::sqrt(state.temperature);
    const double needed = drift(state, problem.axes()) + thermal_speeds_in_box * sigma;
    reach = std::max(reach, needed);
    thermal_speed = std::min(thermal_speed, sigma);
    const bool surely_held =
        problem.velocity.rule == VelocityRule::midpoint && needed < problem.velocity.max && grid.weight[0] < sigma;
    const bool repeated = last != nullptr && last->velocity_x == state.velocity_x &&
                          last->velocity_y == state.velocity_y && last->temperature == state.temperature;
    if (!surely_held && !repeated) worst = std::max(worst, grid.miss(state, problem.axes()));
    last = &state;
  }
  if (worst <= warning_miss) return;
  const bool box_too_small =
      reach > problem.velocity.max && problem.velocity.max < thermal_speed * problem.velocity.points / 2;
  const std::string key = box_too_small || !settings.has("velocity.points") ? "velocity.max" : "velocity.points";
  const std::string message = fmt::format("the velocity grid misses the density of the initial gas by {:.2g}. {}",
                                          worst, velocity_remedy(problem.velocity, reach, thermal_speed));
  worst > refused_miss ? settings.complain(key, message) : settings.warn(key, message);
}

void choose_velocities(Settings& settings, Case& result, std::vector<GasSample> initial,
                       const std::vector<GasSample>& walls) {
  Problem& problem = result.problem;
  DistributionSurvey survey;
  if (problem.initial.distribution) initial = (survey = survey_distribution(settings, problem)).moments;
  settings.throw_if_unsound();

  VelocityNeeds needs = velocity_needs(problem, initial, walls);
  if (problem.initial.distribution)
    needs = {std::max(needs.reach, survey.reach), std::min(needs.spacing, survey.spacing), needs.extremes};
  VelocitySettings& velocity = problem.velocity;
  if (velocity.max == 0) velocity.max = needs.reach;
  if (velocity.points == 0)
    velocity.points = problem.scheme.robust() || problem.axes() > 1 ? points_for(needs, velocity, problem.axes()) : 100;
  settings.fill("velocity.max", velocity.max);
  settings.fill("velocity.points", static_cast<double>(velocity.points));
  result.memory_bytes = check_memory(settings, problem, problem.elements(), velocity.points);
  settings.throw_if_unsound();

  initial.insert(initial.end(), walls.begin(), walls.end());
  if (problem.scheme.kinetic() || problem.initial.distribution) guard_velocity_grid(settings, problem, initial, survey);
}

Case read_entries(const Entries& entries, const CaseSource& source) {
  Settings settings(entries, source.name);
  Case result;
  Problem& problem = result.problem;
  read_gas(settings, source, problem.gas);
  MeshRequest mesh = read_mesh(settings, problem);
  read_initial(settings, source, problem);
  read_boundaries(settings, mesh, problem);
  read_scheme(settings, problem);
  read_time_and_output(settings, result);
  const double points = read_given_velocities(settings, problem);

  // Nothing the size of the mesh exists before this check.
  require_sound_edges(settings);
  double elements = 1;
  for (const AxisRequest& axis : mesh) elements *= axis.elements;
  if (settings.is_sound("mesh.")) check_memory(settings, problem, elements, std::max(points, 4.0));
  if (settings.is_sound("mesh.") && settings.is_sound("velocity.points")) {
    problem.velocity.points = static_cast<int>(points);
  } else {
    for (AxisRequest& axis : mesh) axis.elements = 16;  // a stand-in, on which to look for the file's other errors
  }
  build_mesh(settings, mesh, problem);
  require_sound_edges(settings);

  std::vector<GasSample> initial = check_initial_values(settings, problem);
  const std::vector<GasSample> walls = check_wall_values(settings, result);
  settings.throw_if_unsound();
  choose_velocities(settings, result, std::move(initial), walls);
  settings.throw_if_unsound();

  result.toml = to_toml(settings.filled());
  result.warnings = settings.warnings();
  return result;
}

Entries entries_of(const CaseSource& source) {
  Entries entries = parse_entries(source.text, source.name);
  for (const std::string& assignment : source.overrides) override_entry(entries, assignment);
  return entries;
}

// How a run is advanced and reported may change when it resumes. What it solves may not.
bool may_change_on_resume(const std::string& key) {
  static const std::set<std::string> tuning{"scheme.variant", "scheme.flux", "scheme.integrator",
                                            "scheme.limiter", "scheme.tvb",  "scheme.kernels"};
  return key.rfind("time.", 0) == 0 || key.rfind("output.", 0) == 0 || tuning.count(key) > 0;
}

void refuse_changes(const Entries& before, const Entries& now, const Entries& given, const std::string& name) {
  const auto value = [](const Entries& entries, const std::string& key) {
    return entries.count(key) > 0 ? to_toml(entries.at(key)) : "not set";
  };
  Entries all = now;
  all.insert(before.begin(), before.end());
  std::string message;
  for (const auto& [key, entry] : all) {
    const bool automatic_grid = key.rfind("velocity.", 0) == 0 && given.count(key) == 0;
    if (may_change_on_resume(key) || automatic_grid || value(before, key) == value(now, key)) continue;
    message +=
        fmt::format("{}: {}: it is {:.80}, and the run to resume has {:.80}\n",
                    given.count(key) > 0 ? given.at(key).origin : name, key, value(now, key), value(before, key));
  }
  if (!message.empty()) throw InputError(message + "Restore these keys, or start a new run in another folder");
}

}  // namespace

CaseSource CaseSource::from_file(const std::filesystem::path& path, std::vector<std::string> overrides) {
  return {read_text_file(path), path.string(), std::move(overrides)};
}

Case read_case(const CaseSource& source) { return read_entries(entries_of(source), source); }

bool has_two_dimensions(const CaseSource& source) { return entries_of(source).count("mesh.y") > 0; }

Case read_continued_case(const CaseSource& source, const std::string& stored) {
  const Entries before = parse_entries(stored, "the stored case");
  Entries given = entries_of(source);
  refuse_changes(before, parse_entries(read_entries(given, source).toml, source.name), given, source.name);
  for (const char* key : {"velocity.max", "velocity.points", "velocity.rule"}) {
    if (before.count(key) > 0) given.emplace(key, before.at(key));
  }
  return read_entries(given, source);
}

}  // namespace rarefy
