// All that the solver needs to know, as plain values and functions.
// Temperatures are R T, a speed squared; only `gas_constant` recalls the case's own scale.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace rarefy {

using Function = std::function<double(double)>;

struct GasState {
  double density = 1;
  double velocity_x = 0;
  double velocity_y = 0;
  double temperature = 1;
};

enum class CollisionModel { bgk, es_bgk, shakhov };

struct GasSettings {
  Function knudsen;  // eps(x)
  int velocity_dimensions = 1;
  CollisionModel collisions = CollisionModel::bgk;
  double prandtl = 1;
  std::optional<double> viscosity_exponent;  // mu = eps T^omega; without it, tau = eps
  std::array<double, 2> force{};
  bool tangential = false;             // whether anything moves the gas along y
  std::optional<double> gas_constant;  // in J/(kg K), if the case is in SI units

  [[nodiscard]] double gamma() const { return 1 + 2.0 / velocity_dimensions; }
  [[nodiscard]] double relaxation_time(double eps, const GasState& state) const {
    return viscosity_exponent ? eps * std::pow(state.temperature, *viscosity_exponent - 1) / state.density : eps;
  }
  [[nodiscard]] int reduced_distributions() const {
    if (tangential) return collisions == CollisionModel::shakhov ? 5 : 3;
    return velocity_dimensions > 1 ? 2 : 1;
  }
};

enum class VelocityRule { midpoint, half_range };

struct VelocitySettings {
  double max = 0;
  int points = 0;
  VelocityRule rule = VelocityRule::midpoint;
};

enum class Deviation { none, chapman_enskog, relaxed };

struct InitialState {
  std::function<GasState(double x)> state;
  Deviation deviation = Deviation::none;
  std::function<double(double x, double v)> distribution;  // instead of the other two
};

enum class BoundaryType { periodic, fixed, outflow, specular, wall };

struct Boundary {
  BoundaryType type = BoundaryType::periodic;
  double sample_at = 0;  // the x at which a fixed end reads the initial state
  Function temperature;  // of a wall, in time, as are the next two
  Function velocity_y;
  Function accommodation;
};

enum class Preset { robust, paper };
enum class Equations { micro_macro, navier_stokes, euler, direct };
enum class FluxChoice { left_right, right_left, central };
enum class Integrator { ars443, ars222, imex_euler };
enum class LimiterChoice { automatic, tvb, none };
enum class KernelPath { fused, split, fused_team };

struct Scheme {
  Preset preset = Preset::robust;
  Equations equations = Equations::micro_macro;
  int variant = 2;
  FluxChoice flux = FluxChoice::left_right;
  Integrator integrator = Integrator::ars443;
  LimiterChoice limiter = LimiterChoice::automatic;
  double tvb = 20;
  KernelPath kernels = KernelPath::fused;
  double cfl = 0;

  [[nodiscard]] bool robust() const { return preset == Preset::robust; }
  [[nodiscard]] bool kinetic() const { return equations == Equations::micro_macro || equations == Equations::direct; }
};

struct SteadyGoal {
  double residual = 1e-8;  // relative
  int iterations = 100;    // at most
};

struct Problem {
  GasSettings gas;
  std::vector<double> edges;
  int nodes = 3;
  VelocitySettings velocity;
  InitialState initial;
  std::array<Boundary, 2> boundary;  // left, right
  Scheme scheme;

  [[nodiscard]] int elements() const { return static_cast<int>(edges.size()) - 1; }
  [[nodiscard]] bool has_end(BoundaryType type) const { return boundary[0].type == type || boundary[1].type == type; }
  [[nodiscard]] int components() const { return gas.tangential ? 4 : 3; }

  // The size of g without padding, or of U for the fluid equations.
  [[nodiscard]] std::int64_t unknowns() const {
    const int per_node = scheme.kinetic() ? velocity.points * gas.reduced_distributions() : components();
    return std::int64_t{elements()} * nodes * per_node;
  }
};

}  // namespace rarefy
