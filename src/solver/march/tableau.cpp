#include "solver/march/tableau.hpp"

#include <cmath>
#include <numeric>

namespace rarefy {

double Tableau::abscissa(int stage) const {
  return std::accumulate(explicit_part[stage].begin(), explicit_part[stage].end(), 0.0);
}

Tableau tableau(Integrator integrator) {
  if (integrator == Integrator::imex_euler) return {1, {{{}, {1}}}, {{{}, {0, 1}}}};
  if (integrator == Integrator::ars222) {
    const double gamma = 1 - std::sqrt(0.5);
    const double delta = 1 - 1 / (2 * gamma);
    return {2, {{{}, {gamma}, {delta, 1 - delta}}}, {{{}, {0, gamma}, {0, 1 - gamma, gamma}}}};
  }
  return {4,
          {{{}, {0.5}, {11.0 / 18, 1.0 / 18}, {5.0 / 6, -5.0 / 6, 0.5}, {0.25, 1.75, 0.75, -1.75}}},
          {{{}, {0, 0.5}, {0, 1.0 / 6, 0.5}, {0, -0.5, 0.5, 0.5}, {0, 1.5, -1.5, 0.5, 0.5}}}};
}

Tableau positive_tableau() { return {3, {{{}, {1}, {0.25, 0.25}, {1.0 / 6, 1.0 / 6, 2.0 / 3}}}, {}}; }

}  // namespace rarefy
