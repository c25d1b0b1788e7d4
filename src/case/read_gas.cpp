// [gas].
#include <fmt/format.h>

#include <array>
#include <cmath>

#include "case/sections.hpp"

namespace rarefy {
namespace {

constexpr double avogadro = 6.02214076e23;
constexpr Range exponent_range{0, 2, true};

// At 273.15 K: the viscosity in Pa s, and its exponent omega. The rest is as in ViscosityFit.
struct Viscosity {
  double value = 0, exponent = 0, square = 0, cube = 0;
};

struct Species {
  double molecular_mass = 0;  // kg
  Viscosity measured, hard_spheres;
  double internal_dof = 0;
  double prandtl = 0;  // 0 for Eucken's
  double rotational_collisions = 2.7;
  double vibration_temperature = 0;  // K
};

// docs/gases.md has the sources.
const std::vector<std::string> species_names{"argon", "helium",   "neon",   "krypton",
                                             "xenon", "nitrogen", "oxygen", "air"};
constexpr std::array<Species, 8> species_table{
    {{66.3e-27, {2.100e-5, 0.8454, -0.0835, 0.0093}, {2.117e-5, 0.81}},
     {6.65e-27, {1.869e-5, 0.6802, 0.0192, -0.0045}, {1.865e-5, 0.66}},
     {33.5e-27, {2.957e-5, 0.6857, -0.0099, 0.0022}, {2.975e-5, 0.66}},
     {139.1e-27, {2.353e-5, 0.8876, -0.0793, -0.0027}, {2.328e-5, 0.80}},
     {218.0e-27, {2.130e-5, 0.9776, -0.1151, 0.0110}, {2.107e-5, 0.85}},
     {46.52e-27, {1.657e-5, 0.7883, -0.0891, 0.0204}, {1.657e-5, 0.74}, 2, 0.715, 3.3, 3371},
     {53.14e-27, {1.912e-5, 0.8132, -0.0810, 0.0118}, {1.912e-5, 0.77}, 2, 0.717, 2.6, 2256},
     {48.10e-27, {1.720e-5, 0.7906, -0.0782, 0.0136}, {1.720e-5, 0.75}, 2, 0.706, 3.3, 3050}}};

// In SI units, with the viscosity at this temperature.
void set_real_gas(double molecular_mass, const Viscosity& viscosity, double temperature, GasSettings& gas) {
  gas.gas_constant = boltzmann / molecular_mass;
  gas.viscosity_exponent = viscosity.exponent;
  gas.viscosity_fit = {viscosity.square, viscosity.cube, *gas.gas_constant * temperature};
  const double knudsen = viscosity.value / std::pow(gas.viscosity_fit.temperature, viscosity.exponent);
  gas.knudsen = [knudsen](const Point& /*at*/) { return knudsen; };
}

Viscosity read_viscosity(Settings& settings, const Species& species) {
  const std::string key = "gas.viscosity_exponent";
  if (settings.choice("gas.molecules", {"measured", "vhs"}, settings.has(key)))
    return {species.hard_spheres.value, settings.number(key, species.hard_spheres.exponent, exponent_range)};
  settings.refuse_if_given(key, "a measured viscosity is no power law. Set gas.molecules = \"vhs\", or remove the key");
  return species.measured;
}

Species read_species(Settings& settings, GasSettings& gas) {
  const Species& species = species_table.at(settings.choice("gas.species", species_names, size_t{0}));
  for (const char* key : {"gas.knudsen", "gas.viscosity", "gas.reference_temperature"})
    settings.refuse_if_given(key, "gas.species already sets the viscosity. Remove one of the two");
  settings.refuse_if_given("gas.molar_mass", "gas.species already sets the mass. Remove one of the two");
  set_real_gas(species.molecular_mass, read_viscosity(settings, species), 273.15, gas);
  gas.vibration_temperature = *gas.gas_constant * species.vibration_temperature;
  return species;
}

void read_own_species(Settings& settings, GasSettings& gas) {
  settings.refuse_if_given("gas.knudsen", "with gas.molar_mass, the case is in SI units. Give gas.viscosity instead");
  const double molar_mass = settings.number("gas.molar_mass", std::nullopt, {1e-6});
  if (molar_mass > 1)
    settings.complain("gas.molar_mass", "it is in kg/mol, as in 0.028 for nitrogen. Divide g/mol by 1000");
  const double viscosity = settings.number("gas.viscosity", std::nullopt, positive);
  const double temperature = settings.number("gas.reference_temperature", std::nullopt, positive);
  const double exponent = settings.number("gas.viscosity_exponent", std::nullopt, exponent_range);
  set_real_gas(molar_mass / avogadro, {viscosity, exponent}, temperature, gas);
}

void read_model_gas(Settings& settings, const CaseSource& source, GasSettings& gas) {
  for (const char* key : {"gas.viscosity", "gas.reference_temperature"})
    settings.refuse_if_given(key, "it is for a gas in SI units. Give gas.molar_mass too, or gas.knudsen instead");
  gas.knudsen = read_field(settings, source, "gas.knudsen", std::nullopt);
  if (settings.has("gas.viscosity_exponent"))
    gas.viscosity_exponent = settings.number("gas.viscosity_exponent", 0.5, exponent_range);
}

void read_degrees_of_freedom(Settings& settings, const Species& species, GasSettings& gas) {
  if (species.internal_dof > 0 || settings.has("gas.internal_dof"))
    gas.internal_dof = settings.number("gas.internal_dof", species.internal_dof, {0, 100, true});
  if (gas.is_polyatomic()) {
    gas.rotational_collisions =
        settings.number("gas.rotational_collisions", species.rotational_collisions, {1, 1e12, true});
  } else if (settings.has("gas.rotational_collisions") && settings.is_sound("gas.internal_dof")) {
    settings.warn("gas.rotational_collisions",
                  "it does nothing in a monatomic gas. Give gas.internal_dof, or remove the key");
  }

  const bool plane = settings.axes() > 1;
  const bool has_three = gas.gas_constant || gas.is_polyatomic();
  gas.velocity_dimensions =
      static_cast<int>(settings.whole_number("gas.velocity_dimensions", has_three || plane ? 3 : 1, 1, 3));
  gas.tangential = plane;
  if (settings.axes() == 3 && gas.velocity_dimensions != 3) {
    settings.complain("gas.velocity_dimensions",
                      "in three dimensions, molecules move along x, y and z. Remove the key");
    gas.velocity_dimensions = 3;
  } else if (plane && gas.velocity_dimensions == 1) {
    settings.complain("gas.velocity_dimensions",
                      "in two dimensions, molecules move along x and y. Give 2 or 3, or remove the key");
    gas.velocity_dimensions = 3;
  } else if (has_three && gas.velocity_dimensions != 3) {
    settings.complain("gas.velocity_dimensions",
                      gas.is_polyatomic()
                          ? "a polyatomic gas has 3. Remove the key"
                          : "a real gas has 3. Remove the key, or give gas.knudsen in place of gas.species");
    gas.velocity_dimensions = 3;
  }
}

void read_collisions(Settings& settings, const Species& species, GasSettings& gas) {
  // Eucken's is 2/3 for a monatomic gas.
  const double prandtl =
      species.prandtl > 0 ? species.prandtl : (10 + 2 * gas.internal_dof) / (15 + 2 * gas.internal_dof);
  gas.collisions = settings.choice("gas.collisions", {"bgk", "es-bgk", "shakhov"},
                                   gas.gas_constant ? CollisionModel::shakhov : CollisionModel::bgk);
  if (gas.collisions != CollisionModel::bgk) {
    // Below (d - 1) / d, the covariance of the ES-BGK target need not be positive. 0.66 counts as 2/3.
    constexpr std::array<double, 3> es_bgk_floor{0, 0.499, 0.659};
    const double least = gas.collisions == CollisionModel::es_bgk ? es_bgk_floor.at(gas.velocity_dimensions - 1) : 0;
    gas.prandtl = settings.number("gas.prandtl", prandtl, {least, 2});
  } else if (settings.has("gas.prandtl") && settings.number("gas.prandtl", 1, positive) != 1) {
    settings.warn("gas.prandtl",
                  "\"bgk\" collisions always have Prandtl number 1. For another, choose \"shakhov\" or \"es-bgk\"");
    settings.fill("gas.prandtl", 1.0);
  }
}

}  // namespace

void note_motion_along_y(Settings& settings, const std::string& key, bool moves, GasSettings& gas) {
  if (moves && gas.velocity_dimensions == 1 && settings.is_sound(key)) {
    settings.complain(key, "a gas with one velocity dimension cannot move along y. Set gas.velocity_dimensions = 3");
  }
  gas.tangential = gas.tangential || moves;
}

void read_gas(Settings& settings, const CaseSource& source, GasSettings& gas) {
  Species species;
  if (!settings.has("gas.species"))
    settings.refuse_if_given("gas.molecules", "only a named gas has it. Give gas.species, or remove the key");
  if (settings.has("gas.species")) {
    species = read_species(settings, gas);
  } else if (settings.has("gas.molar_mass")) {
    read_own_species(settings, gas);
  } else {
    read_model_gas(settings, source, gas);
  }
  read_degrees_of_freedom(settings, species, gas);
  read_collisions(settings, species, gas);

  const std::vector<double> none(components_on(settings.axes()));
  const std::vector<double> force = settings.numbers("gas.force", none);
  if (force.size() == none.size()) {
    std::copy(force.begin(), force.end(), gas.force.begin());
  } else {
    settings.complain("gas.force", none.size() == 2
                                       ? "give the acceleration along x and y, as in [0.0, 0.001]"
                                       : "give the acceleration along x, y and z, as in [0.0, 0.0, 0.001]");
  }
  note_motion_along_y(settings, "gas.force", gas.force[1] != 0, gas);
}

}  // namespace rarefy
