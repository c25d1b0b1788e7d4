// Checks what the formulas give on the mesh, and what the run would cost.
#include <fmt/format.h>
#include <sys/resource.h>

#include <cmath>

#include "case/memory_limit.hpp"
#include "case/sections.hpp"

namespace rarefy {
namespace {

bool is_positive(double value) { return value > 0 && std::isfinite(value); }

bool is_physical(const GasState& state) {
  return is_positive(state.density) && is_positive(state.temperature) &&
         std::isfinite(state.velocity_x + state.velocity_y);
}

// Blames the key that the user wrote, which is not always the quantity that the solver holds.
void complain_of_state(Settings& settings, const Problem& problem, const GasSample& sample) {
  const double gas_constant = problem.gas.gas_constant.value_or(1);
  const GasState& state = sample.state;
  const auto given = [&](const char* key) { return settings.filled().count(key) > 0; };
  const auto complain = [&](const std::string& key, double value, const char* need) {
    if (settings.is_sound(key))
      settings.complain(key, fmt::format("it is {:.6g} at {}. It must be {} everywhere", value,
                                         describe_point(problem, sample.at), need));
  };
  const bool bad_density = given("initial.density") && !is_positive(state.density);
  const bool bad_temperature = given("initial.temperature") && !is_positive(state.temperature);
  const double pressure = state.density * state.temperature;
  if (bad_density) complain("initial.density", state.density, "positive and finite");
  if (bad_temperature) complain("initial.temperature", state.temperature / gas_constant, "positive and finite");
  const bool pressure_is_known = std::isnormal(given("initial.density") ? state.density : state.temperature);
  if (given("initial.pressure") && pressure_is_known && !is_positive(pressure))
    complain("initial.pressure", pressure, "positive and finite");
  if (!std::isfinite(state.velocity_x)) complain("initial.velocity_x", state.velocity_x, "finite");
  if (!std::isfinite(state.velocity_y)) complain("initial.velocity_y", state.velocity_y, "finite");
  if (settings.is_sound("initial.")) complain("initial.density", state.density, "within the range of double precision");
}

void check_knudsen(Settings& settings, const Problem& problem) {
  bool sound = true;
  const auto check = [&](const Point& at) {
    const double knudsen = sound ? value_at(problem.gas.knudsen, at) : 1;
    if (knudsen >= 1e-100 && knudsen <= 1e100) return;
    sound = false;
    settings.complain("gas.knudsen",
                      fmt::format("it is {:.6g} at {}. It must be positive everywhere, from 1e-100 to 1e100. "
                                  "For the limit 0, choose scheme.equations = \"euler\"",
                                  knudsen, describe_point(problem, at)));
  };
  for_each_node(problem, check);
  for_each_face_point(problem, whole_mesh(problem), [&](const FacePoint& point) { check(point.at); });
}

// A fixed end reads the state just outside, so that a jump at the very end gives the outer value.
void place_fixed_end(Problem& problem, int side) {
  if (problem.side(side).type != BoundaryType::fixed) return;
  const int axis = side / 2;
  const double end = side % 2 == 0 ? problem.edges_along(axis).front() : problem.edges_along(axis).back();
  const double outside = end + (side % 2 == 0 ? -1e-14 : 1e-14) * std::max(problem.length(axis), std::abs(end));

  bool defined = static_cast<bool>(problem.initial.state);
  for (const FacePoint& point : boundary_points(problem)) {
    if (point.side != side) continue;
    defined = defined && is_physical(value_at(problem.initial.state, point.at.with(axis, outside)));
  }
  problem.side(side).sample_at = defined ? outside : end;
}

GasState check_wall(Settings& settings, const Problem& problem, const FacePoint& point, double t) {
  const Boundary& wall = problem.side(point.side);
  const auto value = [&](const Function& formula) { return value_at(formula, t, point.along_side()); };
  const auto require = [&](bool holds, const char* name, double found, const char* need) {
    if (holds || !settings.is_sound(boundary_prefix(point.side) + name)) return;
    const std::string place = problem.axes() > 1 ? " and " + describe_point(problem, point.at) : "";
    settings.complain(boundary_prefix(point.side) + name,
                      fmt::format("it is {:.6g} at t = {:.6g}{}. It must be {}", found, t, place, need));
  };
  const double temperature = value(wall.temperature);
  const double speed = value(wall.speed(point.axis()));
  const double accommodation = value(wall.accommodation);
  require(is_positive(temperature), "temperature", temperature / problem.gas.gas_constant.value_or(1),
          "positive and finite");
  require(std::isfinite(speed), wall_speed_names.at(point.axis()), speed, "finite");
  require(accommodation >= 0 && accommodation <= 1, "accommodation", accommodation, "from 0 to 1");
  return {1, point.axis() == 0 ? 0 : speed, point.axis() == 0 ? speed : 0, temperature};
}

// As if each rank's machine were like this one.
double memory_of(const Ranks& ranks) {
  double bytes = job_memory() / ranks.place().size_on_machine;
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  return bytes * ranks.size();
}

}  // namespace

void for_each_initial_sample(const Problem& problem, const SampleVisitor& visit) {
  if (!problem.initial.state) return;
  const auto sample = [&](const Point& at) { visit({at, value_at(problem.initial.state, at)}); };
  for (int side = 0; side < problem.sides(); ++side) {
    if (side == 1) for_each_node(problem, sample);
    if (problem.side(side).type != BoundaryType::fixed) continue;
    for (const FacePoint& point : boundary_points(problem)) {
      if (point.side == side) sample(point.at.with(point.axis(), problem.side(side).sample_at));
    }
  }
}

GasSurvey check_initial_values(Settings& settings, Problem& problem) {
  if (settings.is_sound("gas.knudsen")) check_knudsen(settings, problem);
  if (!settings.is_sound("initial.")) return {};
  for (int side = 0; side < problem.sides(); ++side) place_fixed_end(problem, side);
  GasSurvey survey;
  const bool sound = settings.is_sound("");
  for_each_initial_sample(problem, [&](const GasSample& sample) {
    if (!is_physical(sample.state)) return complain_of_state(settings, problem, sample);
    if (sound) survey.add(problem, sample);
  });
  return survey;
}

void for_each_wall_sample(Settings& settings, const Case& result, const SampleVisitor& visit) {
  const int moments = result.end > 0 ? 257 : 1;
  const Problem& problem = result.problem;
  for (const FacePoint& point : boundary_points(problem)) {
    if (problem.side(point.side).type != BoundaryType::wall) continue;
    GasState last;
    for (int i = 0; i < moments && settings.is_sound(boundary_prefix(point.side)); ++i) {
      const GasState state = check_wall(settings, problem, point, result.end * i / 256);
      if (i == 0 || !has_same_shape(state, last)) visit({point.at, last = state});
    }
  }
}

GasSurvey check_wall_values(Settings& settings, const Case& result) {
  GasSurvey survey;
  for_each_wall_sample(settings, result, [&](const GasSample& sample) {
    if (settings.is_sound("")) survey.add(result.problem, sample);
  });
  return survey;
}

double check_memory(Settings& settings, const Ranks& ranks, const Problem& problem, double elements, double points) {
  const Scheme& scheme = problem.scheme;
  constexpr std::array<double, 3> arrays_of_integrator{5, 3, 2};
  constexpr double macroscopic_doubles = 100;  // for each node, with the copies that output takes
  constexpr double padding = 8;
  double arrays = arrays_of_integrator.at(scheme.robust() ? 0 : static_cast<size_t>(scheme.integrator)) +
                  1;  // and one on the host, for output
  arrays += (scheme.kernels == KernelPath::split ? 1 : 0) + (scheme.equations == Equations::direct ? 1 : 0);
  const int axes = settings.axes();
  const double nodes = std::pow(problem.nodes, axes);
  const int distributions = problem.gas.reduced_distributions(axes);
  const double row = scheme.kinetic() ? (std::pow(points, axes) + axes * padding) * distributions : 0;
  double doubles = elements * nodes * (arrays * row + macroscopic_doubles) + 10 * std::pow(points, axes);
  if (problem.gas.force[0] != 0 || (axes > 1 && problem.gas.force[1] != 0)) doubles += 3 * axes * row * points;
  if (settings.has("time.steady")) {
    // Vectors; then three coarse blocks for each element, or six blocks and the vectors of the fluid equations.
    doubles += elements * nodes * (2 * SteadyGoal::krylov_iterations(axes) + 20) * (row + 4);
    doubles += elements * (axes == 1 ? 3 * std::pow(nodes * (8 * distributions + 4), 2)
                                     : 6 * std::pow(4 * nodes + 4, 2) + 1700 * nodes);
  }

  const double bytes = 8 * doubles;
  const double available = memory_of(ranks);
  const std::string key = std::pow(points, axes) > elements ? "velocity.points" : "mesh.elements";
  if (bytes > available || elements * nodes > 1e9 || row > 1e7) {
    settings.complain(
        key, fmt::format("{:.6g} elements with {:.6g} velocities would need {:.3g} GB of memory. {} {:.3g} GB, "
                         "and the limits are 1e9 nodes and 1e7 velocities. Lower mesh.elements or velocity.points",
                         elements, std::pow(points, axes), bytes / 1e9,
                         ranks.size() == 1 ? "This machine, or its job, has" : "These ranks have", available / 1e9));
  }
  return bytes;
}

}  // namespace rarefy
