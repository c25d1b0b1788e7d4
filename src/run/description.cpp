#include "run/description.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "grid/mesh.hpp"
#include "grid/velocity_grid.hpp"
#include "solver/simulation.hpp"

namespace rarefy {
namespace {

// The state that the dimensionless numbers refer to: means over the initial gas, and the speed of the flow.
struct Reference {
  double density = 0, temperature = 0, knudsen = 0, speed = 0;
};

Reference reference_state(const Case& of) {
  const Problem& problem = of.problem;
  const MeshNodes mesh = mesh_nodes(problem);
  const VelocityGrid grid(problem.velocity);
  Reference mean;
  for (size_t i = 0; i < mesh.size(); ++i) {
    const double share = mesh.weight[i] / problem.volume();
    const GasState state = initial_gas(problem.initial, grid, mesh[i]);
    mean.density += share * state.density;
    mean.temperature += share * state.temperature;
    mean.knudsen += share * value_at(problem.gas.knudsen, mesh[i]);
    mean.speed = std::max(mean.speed, std::hypot(state.velocity_x, state.velocity_y));
  }
  constexpr int moments = 256;
  for (const FacePoint& point : boundary_points(problem)) {
    for (int i = 0; i <= moments && point.side % 2 == 0; ++i) {
      const auto slide = [&](int side) {
        const Function& speed = problem.side(side).speed(point.axis());
        return speed ? value_at(speed, of.end * i / moments, point.along_side()) : 0;
      };
      mean.speed = std::max(mean.speed, std::abs(slide(point.side + 1) - slide(point.side)));
    }
  }
  return mean;
}

std::string line(const std::string& name, double value, const std::string& units, const std::string& definition) {
  return fmt::format("# {:<18}{:<18}{}\n", name, fmt::format("{:.6g} {}", value, units), definition);
}

std::string flow_numbers(const Case& of) {
  const GasSettings& gas = of.problem.gas;
  const double length = of.problem.length(0);
  const Reference mean = reference_state(of);
  const double pressure = mean.density * mean.temperature;
  const double viscosity = pressure * gas.relaxation_time(mean.knudsen, {mean.density, 0, 0, mean.temperature});
  const double free_path = viscosity / pressure * std::sqrt(M_PI * mean.temperature / 2);
  const auto si = [&](const char* units) { return gas.gas_constant ? units : ""; };
  return "# At the mean initial density and temperature, with L the length of the mesh along x, and U the largest\n"
         "# initial speed or that of one wall against the opposite one:\n" +
         line("viscosity", viscosity, si("Pa s"), "mu = p tau") +
         line("mean free path", free_path, si("m"), "lambda = (mu / p) sqrt(pi R T / 2)") +
         line("Knudsen number", free_path / length, "", "Kn = lambda / L") +
         line("rarefaction", pressure * length / (viscosity * std::sqrt(2 * mean.temperature)), "",
              "delta = p L / (mu sqrt(2 R T))") +
         line("Mach number", mean.speed / std::sqrt(gas.gamma() * mean.temperature), "", "Ma = U / sqrt(gamma R T)") +
         line("Reynolds number", mean.density * mean.speed * length / viscosity, "", "Re = rho U L / mu");
}

}  // namespace

std::string describe(const Case& of) {
  std::string text = of.toml + "\n" + flow_numbers(of) + "#\n";
  if (!of.steady) {
    const double step = Simulation::first_step(of.problem);
    text += line("time step", step, of.problem.gas.gas_constant ? "s" : "",
                 fmt::format("the first; about {:.0f} steps in all", std::ceil(of.end / step)));
  }
  return text + fmt::format("# {:<18}{}\n", "unknowns", of.problem.unknowns()) +
         line("memory", std::ceil(of.memory_bytes / 1e5) / 10, "MB", "with output");
}

}  // namespace rarefy
