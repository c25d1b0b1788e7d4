// Checks what the formulas give on the mesh, and what the run would cost.
#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <fstream>

#include "case/sections.hpp"

namespace rarefy {
namespace {

bool is_positive(double value) { return value > 0 && std::isfinite(value); }

bool is_physical(const GasState& state) {
  return is_positive(state.density) && is_positive(state.temperature) &&
         std::isfinite(state.velocity_x + state.velocity_y);
}

// Blames the key that the user wrote, which is not always the quantity that the solver holds.
void complain_of_state(Settings& settings, const GasSample& sample, double gas_constant) {
  const GasState& state = sample.state;
  const auto given = [&](const char* key) { return settings.filled().count(key) > 0; };
  const auto complain = [&](const std::string& key, double value, const char* need) {
    if (settings.is_sound(key))
      settings.complain(key,
                        fmt::format("it is {:.6g} at x = {:.6g}. It must be {} everywhere", value, sample.x, need));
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

void check_knudsen(Settings& settings, const Problem& problem, std::vector<double> points) {
  points.insert(points.end(), problem.edges.begin(), problem.edges.end());
  for (const double x : points) {
    const double knudsen = problem.gas.knudsen(x);
    if (knudsen >= 1e-100 && knudsen <= 1e100) continue;
    return settings.complain(
        "gas.knudsen", fmt::format("it is {:.6g} at x = {:.6g}. It must be positive everywhere, from 1e-100 to 1e100. "
                                   "For the limit 0, choose scheme.equations = \"euler\"",
                                   knudsen, x));
  }
}

double memory_of_this_machine() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (double quota = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> quota) bytes = std::min(bytes, quota);
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  return bytes;
}

}  // namespace

std::vector<GasSample> check_initial_values(Settings& settings, Problem& problem) {
  std::vector<double> points = mesh_nodes(problem.edges, problem.nodes).x;
  if (settings.is_sound("gas.knudsen")) check_knudsen(settings, problem, points);
  if (!settings.is_sound("initial.")) return {};

  // A fixed end reads the state just outside, so that a jump at the very end gives the outer value.
  const double length = problem.edges.back() - problem.edges.front();
  for (size_t side = 0; side < 2; ++side) {
    Boundary& boundary = problem.boundary.at(side);
    if (boundary.type != BoundaryType::fixed) continue;
    const double end = side == 0 ? problem.edges.front() : problem.edges.back();
    const double outside = end + (side == 0 ? -1e-14 : 1e-14) * std::max(length, std::abs(end));
    boundary.sample_at = problem.initial.state && is_physical(problem.initial.state(outside)) ? outside : end;
    points.insert(side == 0 ? points.begin() : points.end(), boundary.sample_at);
  }

  std::vector<GasSample> samples;
  for (size_t i = 0; problem.initial.state && i < points.size(); ++i) {
    samples.push_back({points[i], problem.initial.state(points[i])});
    if (!is_physical(samples.back().state))
      complain_of_state(settings, samples.back(), problem.gas.gas_constant.value_or(1));
  }
  return samples;
}

std::vector<GasSample> check_wall_values(Settings& settings, const Case& result) {
  constexpr int moments = 257;
  const Problem& problem = result.problem;
  std::vector<GasSample> samples;
  for (size_t side = 0; side < 2; ++side) {
    const Boundary& wall = problem.boundary.at(side);
    const std::string prefix = side == 0 ? "boundary.left." : "boundary.right.";
    for (int i = 0; i < moments && wall.type == BoundaryType::wall && settings.is_sound(prefix); ++i) {
      const double t = result.end * i / (moments - 1);
      const GasState emitted{1, 0, wall.velocity_y(t), wall.temperature(t)};
      const double accommodation = wall.accommodation(t);
      const auto require = [&](bool holds, const char* name, double value, const char* need) {
        if (!holds)
          settings.complain(prefix + name, fmt::format("it is {:.6g} at t = {:.6g}. It must be {}", value, t, need));
      };
      require(is_positive(emitted.temperature), "temperature",
              emitted.temperature / problem.gas.gas_constant.value_or(1), "positive and finite");
      require(std::isfinite(emitted.velocity_y), "velocity_y", emitted.velocity_y, "finite");
      require(accommodation >= 0 && accommodation <= 1, "accommodation", accommodation, "from 0 to 1");
      samples.push_back({side == 0 ? problem.edges.front() : problem.edges.back(), emitted});
    }
  }
  return samples;
}

double check_memory(Settings& settings, const Problem& problem, double elements, double points) {
  const Scheme& scheme = problem.scheme;
  constexpr std::array<double, 3> arrays_of_integrator{5, 3, 2};
  constexpr double macroscopic_doubles = 90;  // for each node, with the copies that output takes
  constexpr double padding = 8;
  double arrays = arrays_of_integrator.at(scheme.robust() ? 0 : static_cast<size_t>(scheme.integrator)) +
                  1;  // and one on the host, for output
  arrays += (scheme.kernels == KernelPath::split ? 1 : 0) + (scheme.equations == Equations::direct ? 1 : 0);
  const double row = scheme.kinetic() ? (points + padding) * problem.gas.reduced_distributions() : 0;
  double doubles = elements * problem.nodes * (arrays * row + macroscopic_doubles) + 10 * points;
  if (problem.gas.force[0] != 0) doubles += 3 * row * points;
  if (settings.has("time.steady")) {  // up to 260 vectors, and three coarse blocks for each element
    doubles += elements * (260 * problem.nodes * (row + 4) +
                           3 * std::pow(problem.nodes * (8 * problem.gas.reduced_distributions() + 4), 2));
  }

  const double bytes = 8 * doubles;
  const double available = memory_of_this_machine();
  const std::string key = points > elements ? "velocity.points" : "mesh.elements";
  if (bytes > available || elements * problem.nodes > 1e9 || row > 1e7) {
    settings.complain(
        key, fmt::format(
                 "{:.6g} elements with {:.6g} velocities would need {:.3g} GB of memory. This machine has {:.3g} GB, "
                 "and the limits are 1e9 nodes and 1e7 velocities. Lower mesh.elements or velocity.points",
                 elements, points, bytes / 1e9, available / 1e9));
  }
  return bytes;
}

}  // namespace rarefy
