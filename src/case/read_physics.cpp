// [gas] and [initial].
#include <array>
#include <cmath>

#include "case/sections.hpp"

namespace rarefy {
namespace {

// G. A. Bird, Molecular Gas Dynamics and the Direct Simulation of Gas Flows (1994), Table A1.
struct Species {
  double molecular_mass;  // kg
  double viscosity;       // Pa s, at 273.15 K
  double exponent;        // omega
};

const std::vector<std::string> species_names{"argon", "helium", "neon", "krypton", "xenon"};
constexpr std::array<Species, 5> species_table{{{66.3e-27, 2.117e-5, 0.81},
                                                {6.65e-27, 1.865e-5, 0.66},
                                                {33.5e-27, 2.975e-5, 0.66},
                                                {139.1e-27, 2.328e-5, 0.80},
                                                {218.0e-27, 2.107e-5, 0.85}}};
constexpr double boltzmann = 1.380649e-23;
constexpr double reference_temperature = 273.15;
constexpr Range exponent_range{0, 2, true};

void read_species(Settings& settings, GasSettings& gas) {
  const Species& species = species_table.at(settings.choice("gas.species", species_names, size_t{0}));
  settings.refuse_if_given("gas.knudsen", "gas.species already sets the viscosity. Remove one of the two");
  gas.gas_constant = boltzmann / species.molecular_mass;
  gas.viscosity_exponent = settings.number("gas.viscosity_exponent", species.exponent, exponent_range);
  gas.knudsen =
      Formula(species.viscosity / std::pow(*gas.gas_constant * reference_temperature, *gas.viscosity_exponent));
  if (gas.velocity_dimensions != 3) {
    settings.complain("gas.velocity_dimensions",
                      "a real gas has 3. Remove the key, or give gas.knudsen in place of gas.species");
  }
  if (!settings.has("gas.collisions")) {
    settings.warn("gas.collisions",
                  "the default, \"bgk\", has Prandtl number 1, and this gas has 2/3. For its true heat "
                  "conduction, choose \"shakhov\" or \"es-bgk\"");
  }
}

bool is_given(const Settings& settings, const CaseSource& source, const std::string& key) {
  return settings.has(key) || source.fields.count(key) > 0;
}

// A field of x, and of y in two dimensions: the caller's function, or else the case's formula.
Function read_field(Settings& settings, const CaseSource& source, const std::string& key,
                    std::optional<double> fallback) {
  const auto function = source.fields.find(key);
  if (function == source.fields.end()) {
    if (settings.axes() == 1) return settings.formula(key, {"x"}, fallback);
    return Bivariate<>{settings.formula(key, {"x", "y"}, fallback)};
  }
  settings.fill(key, "given by the calling program");
  return function->second;
}

void read_distribution(Settings& settings, Problem& problem) {
  if (settings.axes() > 1) {
    return settings.complain("initial.distribution",
                             "it is f(x, v), for one space dimension. Give density, velocity and temperature instead");
  }
  problem.initial.distribution = settings.formula("initial.distribution", {"x", "v"}, std::nullopt);
  for (const char* name : {"density", "velocity_x", "velocity_y", "pressure", "temperature", "deviation"}) {
    settings.refuse_if_given(std::string("initial.") + name,
                             "initial.distribution already sets it. Remove one of the two");
  }
  if (problem.gas.velocity_dimensions != 1) {
    settings.complain("initial.distribution",
                      "it is f(x, v) for gas.velocity_dimensions = 1. Give density, velocity "
                      "and temperature instead");
  }
}

// Any two of density, pressure and temperature. Of three, an override takes the place of the file's alternative.
std::array<Function, 3> read_thermodynamic_fields(Settings& settings, const CaseSource& source) {
  const std::array<std::string, 3> keys{"initial.density", "initial.pressure", "initial.temperature"};
  std::array<bool, 3> given{};
  for (size_t i = 0; i < 3; ++i) given[i] = is_given(settings, source, keys[i]);
  if (given[0] && given[1] && given[2]) {
    const bool new_pressure = settings.is_override(keys[1]);
    if (new_pressure == settings.is_override(keys[2])) {
      settings.complain(keys[2], "density, pressure and temperature are all given. Remove one of them");
    }
    given[new_pressure ? 2 : 1] = false;
  }
  if (!given[1] && !given[2]) {
    settings.complain(keys[1], "missing. Add pressure = ... or temperature = ... under [initial]");
  }
  given[0] = !(given[1] && given[2]);
  std::array<Function, 3> fields;
  for (size_t i = 0; i < 3; ++i) {
    if (given[i]) fields[i] = read_field(settings, source, keys[i], std::nullopt);
  }
  return fields;
}

}  // namespace

void note_motion_along_y(Settings& settings, const std::string& key, bool moves, GasSettings& gas) {
  if (moves && gas.velocity_dimensions == 1 && settings.is_sound(key)) {
    settings.complain(key, "a gas with one velocity dimension cannot move along y. Set gas.velocity_dimensions = 3");
  }
  gas.tangential = gas.tangential || moves;
}

void read_gas(Settings& settings, const CaseSource& source, GasSettings& gas) {
  const bool real = settings.has("gas.species");
  const bool plane = settings.axes() > 1;
  gas.velocity_dimensions =
      static_cast<int>(settings.whole_number("gas.velocity_dimensions", real || plane ? 3 : 1, 1, 3));
  gas.tangential = plane;
  if (plane && gas.velocity_dimensions == 1) {
    settings.complain("gas.velocity_dimensions",
                      "in two dimensions, molecules move along x and y. Give 2 or 3, or remove the key");
    gas.velocity_dimensions = 3;
  }
  if (real) {
    read_species(settings, gas);
  } else {
    gas.knudsen = read_field(settings, source, "gas.knudsen", std::nullopt);
    if (settings.has("gas.viscosity_exponent")) {
      gas.viscosity_exponent = settings.number("gas.viscosity_exponent", 0.5, exponent_range);
    }
  }

  gas.collisions = settings.choice("gas.collisions", {"bgk", "es-bgk", "shakhov"}, CollisionModel::bgk);
  if (gas.collisions != CollisionModel::bgk) {
    // Below (d - 1) / d, the covariance of the ES-BGK target need not be positive. 0.66 counts as 2/3.
    constexpr std::array<double, 3> es_bgk_floor{0, 0.499, 0.659};
    const double least = gas.collisions == CollisionModel::es_bgk ? es_bgk_floor.at(gas.velocity_dimensions - 1) : 0;
    gas.prandtl = settings.number("gas.prandtl", 2.0 / 3, {least, 2});
  } else if (settings.has("gas.prandtl") && settings.number("gas.prandtl", 1, positive) != 1) {
    settings.warn("gas.prandtl",
                  "\"bgk\" collisions always have Prandtl number 1. For another, choose \"shakhov\" or \"es-bgk\"");
    settings.fill("gas.prandtl", 1.0);
  }

  const std::vector<double> force = settings.numbers("gas.force", {{0.0, 0.0}});
  if (force.size() == 2) {
    gas.force = {force[0], force[1]};
  } else {
    settings.complain("gas.force", "give the acceleration along x and y, as in [0.0, 0.001]");
  }
  note_motion_along_y(settings, "gas.force", gas.force[1] != 0, gas);
}

void read_initial(Settings& settings, const CaseSource& source, Problem& problem) {
  if (settings.has("initial.distribution")) return read_distribution(settings, problem);
  const std::array<Function, 3> fields = read_thermodynamic_fields(settings, source);
  const Function velocity_x = read_field(settings, source, "initial.velocity_x", 0.0);
  const Function velocity_y = read_field(settings, source, "initial.velocity_y", 0.0);
  const auto* formula_y = velocity_y.target<Formula>();
  note_motion_along_y(settings, "initial.velocity_y", formula_y == nullptr || !formula_y->is_zero(), problem.gas);
  problem.initial.deviation =
      settings.choice("initial.deviation", {"none", "chapman-enskog", "relaxed"}, Deviation::none);

  const double gas_constant = problem.gas.gas_constant.value_or(1);
  const std::array of{of_point(fields[0]), of_point(fields[1]), of_point(fields[2]), of_point(velocity_x),
                      of_point(velocity_y)};
  problem.initial.state = Bivariate<GasState>{[=](double x, double y) {
    const Point at{x, y};
    const auto& [density, pressure, temperature, along_x, along_y] = of;
    GasState state{density ? density(at) : 0, along_x(at), along_y(at)};
    state.temperature = temperature ? gas_constant * temperature(at) : pressure(at) / state.density;
    if (!density) state.density = pressure(at) / state.temperature;
    return state;
  }};
}

}  // namespace rarefy
