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

void guard_velocity_grid(Settings& settings, const Case& result, const GasSurvey& initial, const GasSurvey& walls,
                         const DistributionSurvey& survey) {
  const Problem& problem = result.problem;
  const VelocityGrid grid(problem.velocity);
  double worst = problem.initial.distribution ? distribution_miss(settings, problem, survey.moments) : 0;
  const double reach = std::max({survey.reach, initial.reach(), walls.reach()});
  const double coldest = std::min(initial.least_thermal_speed(), walls.least_thermal_speed());
  const double thermal_speed = std::min(coldest, problem.initial.distribution ? survey.spacing : problem.velocity.max);
  const auto surely_holds = [&](double needed, double sigma) {
    return problem.velocity.rule == VelocityRule::midpoint && needed < problem.velocity.max && grid.weight[0] < sigma;
  };
  const SampleVisitor measure = [&, last = GasState{0, 0, 0, 0}](const GasSample& sample) mutable {
    const double sigma = std::sqrt(sample.state.temperature);
    if (has_same_shape(sample.state, last) ||
        surely_holds(drift(sample.state, problem.axes()) + thermal_speeds_in_box * sigma, sigma))
      return;
    worst = std::max(worst, grid.miss(last = sample.state, problem.axes()));
  };
  if (!surely_holds(reach, coldest)) {
    std::for_each(survey.moments.begin(), survey.moments.end(), measure);
    for_each_initial_sample(problem, measure);
    for_each_wall_sample(settings, result, measure);
  }
  if (worst <= warning_miss) return;
  const bool box_too_small =
      reach > problem.velocity.max && problem.velocity.max < thermal_speed * problem.velocity.points / 2;
  const std::string key = box_too_small || !settings.has("velocity.points") ? "velocity.max" : "velocity.points";
  const std::string message = fmt::format("the velocity grid misses the density of the initial gas by {:.2g}. {}",
                                          worst, velocity_remedy(problem.velocity, reach, thermal_speed));
  worst > refused_miss ? settings.complain(key, message) : settings.warn(key, message);
}

void choose_velocities(Settings& settings, const Ranks& ranks, Case& result, GasSurvey initial,
                       const GasSurvey& walls) {
  Problem& problem = result.problem;
  DistributionSurvey survey;
  if (problem.initial.distribution) survey = survey_distribution(settings, problem);
  settings.throw_if_unsound();
  for (const GasSample& sample : survey.moments) initial.add(problem, sample);

  VelocityNeeds needs = velocity_needs(problem, initial, walls);
  if (problem.initial.distribution)
    needs = {std::max(needs.reach, survey.reach), std::min(needs.spacing, survey.spacing), needs.extremes};
  VelocitySettings& velocity = problem.velocity;
  if (velocity.max == 0) velocity.max = needs.reach;
  if (velocity.points == 0)
    velocity.points = problem.scheme.robust() || problem.axes() > 1 ? points_for(needs, velocity, problem.axes()) : 100;
  settings.fill("velocity.max", velocity.max);
  settings.fill("velocity.points", static_cast<double>(velocity.points));
  result.memory_bytes = check_memory(settings, ranks, problem, problem.elements(), velocity.points);
  settings.throw_if_unsound();

  if (problem.scheme.kinetic() || problem.initial.distribution)
    guard_velocity_grid(settings, result, initial, walls, survey);
}

// A case's entries, as its file has them and with the overrides.
struct GivenEntries {
  Entries in_file, overridden;

  explicit GivenEntries(const CaseSource& source)
      : in_file(parse_entries(source.text, source.name)), overridden(in_file) {
    for (const std::string& assignment : source.overrides) override_entry(overridden, assignment);
  }
};

Case read_entries(const GivenEntries& entries, const CaseSource& source) {
  Settings settings(entries.overridden, source.name);
  const Ranks& ranks = *source.ranks;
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
  if (settings.is_sound("mesh.")) check_memory(settings, ranks, problem, elements, std::max(points, 4.0));
  if (settings.is_sound("mesh.") && elements < ranks.size()) {
    settings.complain("mesh.elements",
                      fmt::format("{0} ranks cannot share {1} elements. Start at most {1}, or refine the mesh",
                                  ranks.size(), elements));
  }
  if (settings.is_sound("mesh.") && settings.is_sound("velocity.points")) {
    problem.velocity.points = static_cast<int>(points);
  } else {
    for (AxisRequest& axis : mesh) axis.elements = 16;  // a stand-in, on which to look for the file's other errors
  }
  build_mesh(settings, mesh, problem);
  require_sound_edges(settings);

  GasSurvey initial = check_initial_values(settings, problem);
  const GasSurvey walls = check_wall_values(settings, result);
  settings.throw_if_unsound();
  choose_velocities(settings, ranks, result, std::move(initial), walls);
  settings.throw_if_unsound();

  settings.warn_of_unused_parameters(entries.in_file);
  result.toml = to_toml(settings.filled());
  result.warnings = settings.warnings();
  return result;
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

Case read_case(const CaseSource& source) { return read_entries(GivenEntries(source), source); }

bool has_two_dimensions(const CaseSource& source) { return GivenEntries(source).overridden.count("mesh.y") > 0; }

Case read_continued_case(const CaseSource& source, const std::string& stored) {
  const Entries before = parse_entries(stored, "the stored case");
  GivenEntries given(source);
  refuse_changes(before, parse_entries(read_entries(given, source).toml, source.name), given.overridden, source.name);
  for (const char* key : {"velocity.max", "velocity.points", "velocity.rule"}) {
    if (before.count(key) > 0) given.overridden.emplace(key, before.at(key));
  }
  return read_entries(given, source);
}

}  // namespace rarefy
