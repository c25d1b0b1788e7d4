// A small change of a gas, and derivatives with respect to one.
#pragma once

#include "kernels/gas/gas.hpp"

namespace rarefy::kernels {

struct Change {
  double log_density;
  Vector u;
  double temperature;
};

KOKKOS_FORCEINLINE_FUNCTION Change operator+(const Change& a, const Change& b) {
  return {a.log_density + b.log_density, a.u + b.u, a.temperature + b.temperature};
}
KOKKOS_FORCEINLINE_FUNCTION Change operator*(double s, const Change& a) {
  return {s * a.log_density, s * a.u, s * a.temperature};
}

KOKKOS_FORCEINLINE_FUNCTION Change change_between(const Primitive& from, const Primitive& to) {
  return {std::log(to.density / from.density), to.u - from.u, to.temperature - from.temperature};
}

// The largest of its parts, each as a share of the state's.
KOKKOS_FORCEINLINE_FUNCTION double relative_size(const Change& change, const Primitive& w) {
  const double size = larger(larger(std::fabs(change.log_density), std::fabs(change.temperature) / w.temperature),
                             std::sqrt(dot(change.u, change.u) / w.temperature));
  return is_finite(change.log_density + sum_of_sizes(change.u) + change.temperature) ? size : HUGE_VAL;
}

// Density and temperature change by factors, and so stay positive.
KOKKOS_FORCEINLINE_FUNCTION Primitive changed(const Primitive& w, const Change& change, double share) {
  if (share == 0) return w;
  return {w.density * std::exp(share * change.log_density), w.u + share * change.u,
          w.temperature * std::exp(share * change.temperature / w.temperature)};
}

// Of a flux, with respect to each part of a Change, or of another flux, for a gas that moves along so many axes.
template <class Argument, int Axes>
struct DerivativeBy {
  Conserved by[Axes + 2];

  KOKKOS_FORCEINLINE_FUNCTION Conserved operator()(const Argument& of) const {
    Conserved sum = unknown<Axes>(of, 0) * by[0];
    for (int i = 1; i < Axes + 2; ++i) sum = sum + unknown<Axes>(of, i) * by[i];
    return sum;
  }
};
template <int Axes>
using Derivative = DerivativeBy<Change, Axes>;

template <int Axes>
KOKKOS_FORCEINLINE_FUNCTION Derivative<Axes> operator+(Derivative<Axes> a, const Derivative<Axes>& b) {
  unrolled<Axes + 2>([&](int i) { a.by[i] = a.by[i] + b.by[i]; });
  return a;
}
template <int Axes>
KOKKOS_FORCEINLINE_FUNCTION Derivative<Axes> operator*(double s, Derivative<Axes> a) {
  unrolled<Axes + 2>([&](int i) { a.by[i] = s * a.by[i]; });
  return a;
}

// Of function(w), by central differences.
template <int Axes, class Function>
KOKKOS_INLINE_FUNCTION Derivative<Axes> derivative(const Primitive& w, const Function& function) {
  constexpr double step = 1e-5;
  const double speed = std::sqrt(w.temperature);
  Derivative<Axes> slope;
  RAREFY_KEEP_LOOP
  for (int i = 0; i < Axes + 2; ++i) {
    const double size = i == 0 ? w.density : (i > Axes ? w.temperature : speed);
    Conserved rise{};
    double run = 0;
    RAREFY_KEEP_LOOP
    for (int sign = 1; sign >= -1; sign -= 2) {
      Primitive beside = w;
      run += sign * (unknown<Axes>(beside, i) += sign * step * size);
      rise = rise + static_cast<double>(sign) * function(beside);
    }
    slope.by[i] = (i == 0 ? w.density : 1) / run * rise;  // a Change has the density's logarithm
  }
  return slope;
}

}  // namespace rarefy::kernels
