#include "stage.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <cmath>

#include "mesh/element_map.hpp"
#include "rarefy.hpp"
#include "solver/runtime/profile.hpp"

namespace rarefy {
namespace {

// One wavelength to 64 elements whatever their number, so that every size does the same work for each.
const char* const wave = R"toml(
gas.knudsen = 0.1
mesh.nodes = 3
velocity = { max = 8, points = 96 }
initial = { density = "1 + 0.2 * sin(2 * pi * x)", velocity_x = 1, pressure = 1 }
time.end = 1e9
)toml";

// With mesh.y the mesh is a square, with 8 elements to a wavelength; with mesh.z it is a cube, with 4.
Case sized_case(double unknowns, const std::vector<std::string>& overrides) {
  const int axes = space_dimensions({wave, "bench", overrides});
  const double to_wavelength = std::array{64, 8, 4}.at(axes - 1);
  const auto with_elements = [&](double elements) {
    CaseSource source{wave, "bench", overrides};
    source.overrides.push_back(fmt::format("mesh.elements={}", elements));
    for (int axis = 0; axis < axes; ++axis)
      source.overrides.push_back(fmt::format("mesh.{}=[0, {}]", axis_names[axis], elements / to_wavelength));
    return read_case(source);
  };
  const double elements = unknowns / static_cast<double>(with_elements(1).problem.unknowns());
  return with_elements(to_wavelength * std::ceil(std::pow(elements, 1.0 / axes) / to_wavelength));
}

// The same periodic square or cube, with its elements bent and of degree 2.
void bend(Problem& problem) {
  const Mesh& grid = *problem.mesh;
  Mesh mesh = grid;
  mesh.edges = {};
  mesh.degree = 2;
  for (int element = 0; element < grid.elements(); ++element) {
    for (int k = 0; k < mesh.points_of_element(); ++k) {
      const Point at = map_at(grid, element, lattice_point(mesh.axes, mesh.degree, k)).at;
      mesh.points.push_back(at + 0.06 * std::sin(2 * M_PI * at.x) * std::sin(2 * M_PI * at.y) * Point{1, 0.7});
    }
  }
  mesh.finish();
  problem.mesh = std::make_shared<Mesh>(std::move(mesh));
}

// Every backend and thread count must give the same figure here, and so must the fused and the split path.
double answer(Simulation& simulation) {
  const Snapshot state = simulation.snapshot(false);
  double sum = 0;
  for (const double flux : state.field("heat_flux_x")) sum += flux * flux;
  return std::sqrt(sum / state.elements);
}

}  // namespace

Case wave_case(double unknowns, const std::vector<std::string>& overrides, bool is_curved) {
  Case of = sized_case(unknowns, overrides);
  if (is_curved) bend(of.problem);
  return of;
}

Json time_stage(const Case& of) {
  const auto unknowns = static_cast<double>(of.problem.unknowns());
  const int steps = static_cast<int>(std::clamp(2e7 / unknowns, 10.0, 400.0));
  Simulation simulation(of.problem);
  simulation.step(of.end);
  const double per_stage = 1e9 / (unknowns * static_cast<double>(simulation.progress().stages));
  double best = 1e300;
  for (int i = 0; i < steps; ++i) {
    const double before = simulation.solver_seconds();
    simulation.step(of.end);
    best = std::min(best, simulation.solver_seconds() - before);
  }

  Json result{{"unknowns", unknowns}, {"stage_ns", best * per_stage}};
  for (int i = 0; i < steps / 2; ++i) {
    const Profiler profiler;
    simulation.step(of.end);
    for (const TimedPart& kernel : Profiler::parts()) {
      if (!kernel.is_kernel) continue;
      const double ns = 1e9 * kernel.seconds / (unknowns * static_cast<double>(kernel.calls));
      Json& least = result["kernel_ns"][kernel.name];
      if (least.is_null() || ns < least.get<double>()) least = ns;
    }
  }
  result["answer"] = answer(simulation);
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  result["peak_host_bytes"] = 1024 * usage.ru_maxrss;
  return result;
}

}  // namespace rarefy
