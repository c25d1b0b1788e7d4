// An outflow. Beyond it lies the line's own mean, plus the one sound wave that enters.
// Whatever shock or rarefaction has left, the gas behind it lies on the wave curve of the initial gas outside. The
// entering wave brings the mean back to that curve. Heat and shear pass out with the gas, and start no wave.
#pragma once

#include "kernels/boundary/condition.hpp"

namespace rarefy::kernels {

// 1 well below the speed of sound, and 0 from it on, where no wave can enter.
KOKKOS_FORCEINLINE_FUNCTION double subsonic_share(double mach) { return smaller(larger(4 * (1 - mach), 0.0), 1.0); }

// The rise in pressure, by a wave that runs into `inner`, which leaves it on the curve of `beyond`.
KOKKOS_FORCEINLINE_FUNCTION double entering_wave(const Gas& gas, const Primitive& inner, const Primitive& beyond) {
  const double gamma = 1 + gas.gamma_minus_1;
  const double pressure = inner.density * inner.temperature;
  const double ahead = beyond.density * beyond.temperature;
  const double impedance = std::sqrt(0.5 * beyond.density * ((gamma + 1) * pressure + (gamma - 1) * ahead));
  const double gain = pressure > ahead ? (pressure - ahead) / impedance
                                       : gas.dimensions * gas.sound_speed(beyond) *
                                             (std::pow(pressure / ahead, 0.5 * gas.gamma_minus_1 / gamma) - 1);
  return (inner.u.x - beyond.u.x - gain) / (1 / impedance + 1 / (inner.density * gas.sound_speed(inner)));
}

// Where the points of an outflow hold only their mean wave, this one evens out their pressure, at this rate.
KOKKOS_FORCEINLINE_FUNCTION double evening_wave(double rate, const Primitive& inner, const Primitive& beyond) {
  return -rate * (inner.density * inner.temperature - beyond.density * beyond.temperature);
}

// Where gas flows in faster than sound, the other sound wave enters too, and brings u + c back to that of the gas
// outside. A rarefaction that leaves can draw gas in at the speed of sound at most. This is its relative rise in
// pressure.
KOKKOS_FORCEINLINE_FUNCTION double choking_wave(const Gas& gas, const Primitive& inner, const Primitive& beyond) {
  const double sound = gas.sound_speed(inner);
  const double speed = inner.u.x + sound;
  if (speed >= 0) return 0;
  const double goal = larger(smaller(beyond.u.x + gas.sound_speed(beyond), 0.0), 2 * speed);  // continuous at 0
  return 2 * (1 + gas.gamma_minus_1) / (2 + gas.gamma_minus_1) * (goal - speed) / sound;
}

// The gas outside, with a wave of this strength. Molecules take it up by collisions, so in free flight those that
// enter stay as they were. Gas that flows back in turns into the initial gas, at the rate of upwind transport.
KOKKOS_FORCEINLINE_FUNCTION Primitive with_wave(const Gas& gas, const Condition& outflow, const Primitive& mean,
                                                double wave) {
  const double gamma = 1 + gas.gamma_minus_1;
  const double sound = gas.sound_speed(mean);
  const double pressure = mean.density * mean.temperature;
  const double collided = 1 / (1 + 2 * outflow.rarefaction(gas, mean));
  const auto taken_up = [&](double relative) { return smaller(larger(collided * relative, -0.5), 1.0); };
  const double rise = taken_up(subsonic_share(mean.u.x / sound) * wave / pressure);
  const double choking = outflow.hold > 0 ? taken_up(choking_wave(gas, mean, outflow.gas)) : 0;
  Primitive outer{mean.density * (1 + rise / gamma) * (1 + choking / gamma),
                  mean.u.with(0, mean.u.x + (choking - rise) * sound / gamma), 0};
  if (mean.u.x < 0) {
    const Primitive& beyond = outflow.gas;
    const double share = outflow.hold * collided * smaller(-2 * mean.u.x / (sound - mean.u.x), 1.0);
    const double density = beyond.density * std::pow(pressure / (beyond.density * beyond.temperature), 1 / gamma);
    outer.density *= 1 + share * (smaller(larger(density / mean.density, 0.5), 2.0) - 1);
    outer.u = outer.u + share * across_x(beyond.u - mean.u);
  }
  outer.temperature = pressure * (1 + rise) * (1 + choking) / outer.density;
  return outer;
}

KOKKOS_FORCEINLINE_FUNCTION Primitive beyond_outflow(const Gas& gas, const Condition& outflow, const Primitive& mean) {
  const double held = outflow.hold > 0 ? entering_wave(gas, mean, outflow.gas) : 0;
  return with_wave(gas, outflow, mean, held + outflow.level);
}

// The same for U, along the mesh's axes. Without a wave it is the mean, to the last bit.
KOKKOS_FORCEINLINE_FUNCTION Conserved beyond_outflow(const Gas& gas, const Condition& outflow, const Facing& facing,
                                                     const Conserved& mean) {
  const Primitive inner = facing(gas.primitive(mean));
  return mean + facing.back(gas.conserved(beyond_outflow(gas, outflow, inner)) - gas.conserved(inner));
}

}  // namespace rarefy::kernels
