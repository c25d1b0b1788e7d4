#include "model/viscosity.hpp"

namespace rarefy {

kernels::ViscosityLaw viscosity_law(const GasSettings& gas) {
  const auto& [square, cube, temperature] = gas.viscosity_fit;
  return {gas.viscosity_exponent.value_or(0), square, cube, std::log(temperature)};
}

double GasSettings::relaxation_time(double eps, const GasState& state) const {
  if (!viscosity_exponent) return eps;
  const double log_temperature = std::log(state.temperature);
  return eps * std::exp(viscosity_law(*this).logarithm(log_temperature) - log_temperature) / state.density;
}

}  // namespace rarefy
