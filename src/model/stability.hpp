// The limits of linear stability, and the CFL numbers that follow from them.
#pragma once

#include <array>

#include "model/problem.hpp"

namespace rarefy {

// The largest stable dt v / h of upwind DG with the explicit tableau, by Fourier analysis. Where no step is strictly
// stable (ARS(2,2,2) from 3 nodes, Euler from 2), the worst mode grows by 1% for each element that it crosses.
inline double stable_cfl(Integrator integrator, int nodes) {
  constexpr std::array<std::array<double, 6>, 3> limits{{{1.07, 0.345, 0.177, 0.110, 0.0755, 0.056},
                                                         {1.0, 0.333, 0.169, 0.102, 0.063, 0.0435},
                                                         {1.0, 0.045, 0.0084, 0.0028, 0.0013, 0.0008}}};
  return limits.at(static_cast<size_t>(integrator)).at(nodes - 1);
}

// h^2 times the largest eigenvalue of the local DG second derivative, with alternating fluxes.
inline double diffusion_eigenvalue(int nodes) {
  constexpr std::array<double, 6> eigenvalues{4, 36, 148.3, 438.9, 1045.3, 2142.7};
  return eigenvalues.at(nodes - 1);
}

inline double default_cfl(Preset preset, Integrator integrator, int nodes) {
  const double stable = 0.8 * stable_cfl(integrator, nodes);
  if (preset == Preset::robust) return stable;
  constexpr std::array<double, 6> published{0.2, 0.1, 0.05, 0.01, 0.01, 0.01};  // the paper ends at 4 nodes
  return published.at(nodes - 1) < stable ? published.at(nodes - 1) : stable;
}

}  // namespace rarefy
