// Estimates the memory that a run would need, before any of it is taken.
#include <fmt/format.h>
#include <sys/resource.h>

#include <cmath>

#include "case/memory_limit.hpp"
#include "case/sections.hpp"

namespace rarefy {
namespace {

// As if each rank had what the poorest has.
double memory_of(const Ranks& ranks) {
  double bytes = job_memory() / ranks.place().size_on_machine;
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  return -ranks.max(-bytes) * ranks.size();
}

}  // namespace

double check_memory(Settings& settings, const Ranks& ranks, const Problem& problem, double elements, double points) {
  const Scheme& scheme = problem.scheme;
  constexpr std::array<double, 3> arrays_of_integrator{5, 3, 2};
  constexpr double macroscopic_doubles = 100;  // for each node, with the copies that output takes
  constexpr double padding = 8;
  double arrays = arrays_of_integrator.at(scheme.robust() ? 0 : static_cast<size_t>(scheme.integrator)) +
                  1;  // and one on the host, for output
  arrays += (scheme.kernels == KernelPath::split ? 1 : 0) + (scheme.equations == Equations::direct ? 1 : 0);
  const int axes = settings.axes();
  const bool has_force = problem.gas.force[0] != 0 || (axes > 1 && problem.gas.force[1] != 0);
  if (problem.is_steady) arrays = has_force ? 20 : 3;  // under a force, the search keeps several earlier f
  const bool from_file = settings.has("mesh.file");
  if (axes > 1 && ranks.size() > 1) arrays += 1;  // to put it in the order of a frame
  const double nodes = std::pow(problem.nodes, axes);
  const int distributions = problem.gas.reduced_distributions(axes);
  const double row = scheme.kinetic() ? (std::pow(points, axes) + axes * padding) * distributions : 0;
  double doubles = elements * nodes * (arrays * row + macroscopic_doubles) + 10 * std::pow(points, axes);
  if (from_file)
    doubles += elements * (6 * nodes + 12 * problem.nodes + 50 * ranks.size());  // metric terms, and the mesh
  if (has_force) doubles += 3 * axes * row * points;
  if (problem.is_steady) {
    // The fluid equations: each element's blocks, the factors of the faces' system, and every rank's moments.
    const double inner = 4 * nodes;
    const double outer = 8 * axes * nodes / problem.nodes;
    doubles +=
        elements * (inner * (inner + 2 * outer) + (axes == 1 ? 2 : 0.6 * std::log2(elements + 2)) * outer * outer);
    doubles += elements * nodes * 300 * ranks.size() + 6e6;
  }

  const double bytes = 8 * doubles;
  const double available = memory_of(ranks);
  const char* of_mesh = from_file ? "mesh.refine" : "mesh.elements";
  const std::string key = std::pow(points, axes) > elements ? "velocity.points" : of_mesh;
  if (bytes > available || elements * nodes > 1e9 || row > 1e7) {
    settings.complain(
        key, fmt::format("{:.6g} elements with {:.6g} velocities would need {:.3g} GB of memory. {} {:.3g} GB, "
                         "and the limits are 1e9 nodes and 1e7 velocities. Lower {} or velocity.points",
                         elements, std::pow(points, axes), bytes / 1e9,
                         ranks.size() == 1 ? "This machine, or its job, has" : "These ranks have", available / 1e9,
                         of_mesh));
  }
  return bytes;
}

}  // namespace rarefy
