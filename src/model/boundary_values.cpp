#include "model/boundary_values.hpp"

#include <fmt/format.h>

namespace rarefy {

BoundaryValues::BoundaryValues(const BoundaryCondition& of, const Point& at, double time, double gas_constant) {
  const auto require = [&](bool holds, const char* key, double found, const char* need) {
    if (!holds && !fault) fault = {key, found, need};
  };
  const auto read = [&](const BoundaryValue& formula, const char* key, double least, double most, const char* need) {
    const double value = formula ? formula(at, time) : 0;
    require(value >= least && value <= most && std::isfinite(value), key, value, need);
    return value;
  };
  const auto finite = [&](const BoundaryValue& formula, const char* key) {
    return read(formula, key, -HUGE_VAL, HUGE_VAL, "finite");
  };
  gas = {read(of.density, "density", 0, HUGE_VAL, "finite, and not negative"), finite(of.velocity_x, "velocity_x"),
         finite(of.velocity_y, "velocity_y"), of.temperature ? of.temperature(at, time) : 0,
         finite(of.velocity_z, "velocity_z")};
  require(!of.temperature || (gas.temperature > 0 && std::isfinite(gas.temperature)), "temperature",
          gas.temperature / gas_constant, "positive and finite");
  pressure = read(of.pressure, "pressure", 0, HUGE_VAL, "finite, and not negative");
  mass_flow = finite(of.mass_flow, "mass_flow");
  heat_flux = finite(of.heat_flux, "heat_flux");
  const bool is_diffuse = of.type == BoundaryType::wall && !of.accommodation;
  accommodation = is_diffuse ? 1 : read(of.accommodation, "accommodation", 0, 1, "from 0 to 1");
  sticking = read(of.sticking, "sticking", 0, 1, "from 0 to 1");
  require(heat_flux == 0 || (accommodation > 0 && sticking < 1), "heat_flux", heat_flux,
          "0 where a wall mirrors or keeps all molecules, since none then takes up its heat");

  if (of.pressure && of.temperature) gas.density = pressure / gas.temperature;
  if (of.pressure && of.density && !of.temperature) {
    require((pressure > 0) == (gas.density > 0), "pressure", pressure, "0 just where the density is");
    if (gas.density > 0) gas.temperature = pressure / gas.density;
  }
}

std::string describe(const BoundaryValues::Fault& fault, const Problem& problem, const Point& at, double time) {
  return fmt::format("{}it is {:.6g}{}. It must be {}", problem.describe_time("at", time), fault.found,
                     problem.axes() > 1 ? " at " + describe_place(*problem.mesh, at) : "", fault.need);
}

}  // namespace rarefy
