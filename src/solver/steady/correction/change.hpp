// A small change of a gas, and derivatives with respect to one.
#pragma once

#include <array>

#include "kernels/gas/gas.hpp"

namespace rarefy {

struct Change {
  double log_density;
  Point u;
  double temperature;
};

inline Change operator+(const Change& a, const Change& b) {
  return {a.log_density + b.log_density, a.u + b.u, a.temperature + b.temperature};
}
inline Change operator*(double s, const Change& a) { return {s * a.log_density, s * a.u, s * a.temperature}; }

inline Change change_between(const kernels::Primitive& from, const kernels::Primitive& to) {
  return {std::log(to.density / from.density), to.u - from.u, to.temperature - from.temperature};
}

// The largest of its parts, each as a share of the state's.
inline double relative_size(const Change& change, const kernels::Primitive& w) {
  const double size = std::max({std::abs(change.log_density), std::abs(change.temperature) / w.temperature,
                                std::sqrt(dot(change.u, change.u) / w.temperature)});
  return std::isfinite(change.log_density + sum_of_sizes(change.u) + change.temperature) ? size : HUGE_VAL;
}

// Density and temperature change by factors, and so stay positive.
inline kernels::Primitive changed(const kernels::Primitive& w, const Change& change, double share) {
  if (share == 0) return w;
  return {w.density * std::exp(share * change.log_density), w.u + share * change.u,
          w.temperature * std::exp(share * change.temperature / w.temperature)};
}

// Of a flux, with respect to each part of a Change, or of another flux.
template <class Argument>
struct DerivativeBy {
  std::array<kernels::Conserved, kernels::fluid_unknowns> by;

  kernels::Conserved operator()(const Argument& of) const {
    kernels::Conserved sum = kernels::unknown(of, 0) * by[0];
    for (int i = 1; i < kernels::fluid_unknowns; ++i) sum = sum + kernels::unknown(of, i) * by[i];
    return sum;
  }
};
using Derivative = DerivativeBy<Change>;

}  // namespace rarefy
