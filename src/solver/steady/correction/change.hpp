// A small change of a gas, and derivatives with respect to one.
#pragma once

#include <array>

#include "kernels/gas/gas.hpp"

namespace rarefy {

struct Change {
  double log_density, ux, uy, temperature;
};

inline Change operator+(const Change& a, const Change& b) {
  return {a.log_density + b.log_density, a.ux + b.ux, a.uy + b.uy, a.temperature + b.temperature};
}
inline Change operator*(double s, const Change& a) {
  return {s * a.log_density, s * a.ux, s * a.uy, s * a.temperature};
}

inline Change change_between(const kernels::Primitive& from, const kernels::Primitive& to) {
  return {std::log(to.density / from.density), to.ux - from.ux, to.uy - from.uy, to.temperature - from.temperature};
}

// The largest of its parts, each as a share of the state's.
inline double relative_size(const Change& change, const kernels::Primitive& w) {
  const double size = std::max({std::abs(change.log_density), std::abs(change.temperature) / w.temperature,
                                std::sqrt((change.ux * change.ux + change.uy * change.uy) / w.temperature)});
  return std::isfinite(change.log_density + change.ux + change.uy + change.temperature) ? size : HUGE_VAL;
}

// Density and temperature change by factors, and so stay positive.
inline kernels::Primitive changed(const kernels::Primitive& w, const Change& change, double share) {
  if (share == 0) return w;
  return {w.density * std::exp(share * change.log_density), w.ux + share * change.ux, w.uy + share * change.uy,
          w.temperature * std::exp(share * change.temperature / w.temperature)};
}

// Of a flux, with respect to each of the four parts of a Change, or of another flux.
template <class Argument>
struct DerivativeBy {
  std::array<kernels::Conserved, 4> by;

  kernels::Conserved operator()(const Argument& of) const {
    const auto& [first, second, third, fourth] = of;
    return first * by[0] + second * by[1] + third * by[2] + fourth * by[3];
  }
};
using Derivative = DerivativeBy<Change>;

}  // namespace rarefy
