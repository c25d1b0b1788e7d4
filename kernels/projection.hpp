// Pi h, the part of h in the span of m M that has the same moments <m h>.
// In the basis (1, xi, eta, (xi^2 - 1) / 2 + s) M its coefficients solve a Gram system, which is diagonal for exact
// integrals. That is the paper's projection; the one with the grid's own sums leaves no moments behind.
#pragma once

#include "kernels/backend/launch.hpp"
#include "kernels/gas/modulated_maxwellian.hpp"
#include "kernels/gas/moments.hpp"
#include "kernels/sources/body_force.hpp"

namespace rarefy::kernels {

template <class S>
using Projection = ModulatedGaussian<S, 2>;

// The moments of h against the basis.
struct CentralMoments {
  double one, xi, eta, energy;
};

KOKKOS_FORCEINLINE_FUNCTION CentralMoments central_moments(const Gas& gas, const Maxwellian& M, const Conserved& h) {
  const double x = h.x - M.centre_x * h.mass;
  const double y = h.y - M.centre_y * h.mass;
  const double thermal = h.energy - 0.5 * (M.centre_x * (h.x + x) + M.centre_y * (h.y + y));
  const double scale = M.inverse_sigma;
  return {h.mass, x * scale, y * scale, thermal * scale * scale - 0.5 * gas.dimensions * h.mass};
}

template <class S>
KOKKOS_FORCEINLINE_FUNCTION Projection<S> in_basis(const Gas& gas, const Maxwellian& M, const CentralMoments& of,
                                                   double amplitude) {
  return reduce<S, 2>(gas, M, {{of.one - 0.5 * of.energy, of.xi, 0.5 * of.energy}, {of.eta}, {of.energy}, 0, 0},
                      amplitude);
}

// scale * Pi h, from <m h>.
template <class S>
KOKKOS_FORCEINLINE_FUNCTION Projection<S> projection(const Gas& gas, const Maxwellian& M, const Conserved& moments,
                                                     double scale = 1) {
  CentralMoments coefficients = central_moments(gas, M, moments);
  coefficients.energy *= gas.gamma_minus_1;
  return in_basis<S>(gas, M, coefficients, scale * M.unit_peak(S::axes));
}

// How xi or eta, called z here, and its share of the energy, (z^2 - 1) / 2, spread under the grid's sums of the
// Gaussian. Grid and Gaussian are both products over the axes, so this is all that the Gram matrix holds.
struct Spread {
  double inverse_total;
  double mean, inverse_variance;
  double energy;     // its mean
  double tilt;       // its regression on z
  double remainder;  // its variance without that part
};

template <class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Spread spread(const Lanes& lanes, const Velocities& grid, const Maxwellian& M,
                                          const double* gaussian, int axis) {
  using Pack = typename Lanes::Pack;
  const auto sums = lanes.template sum<5>(grid.size, [&](int j, Pack* sum) {
    const Pack v = Lanes::load(grid.v(axis) + j);
    const Pack z = axis == 0 ? M.xi(v) : M.eta(v);
    const Pack square = z * z;
    const Pack even = Lanes::load(grid.weights + j) * Lanes::load(gaussian + j);
    const Pack higher = even * square;
    sum[0] += even;
    sum[1] += even * z;
    sum[2] += higher;
    sum[3] += higher * z;
    sum[4] += higher * square;
  });
  const double inverse = 1 / sums[0];
  const double inverse_variance = sums[0] * sums[0] / (sums[2] * sums[0] - sums[1] * sums[1]);
  const double mean = inverse * sums[1];
  const double square = inverse * sums[2];
  const double covariance = 0.5 * (inverse * sums[3] - mean * square);
  const double tilt = covariance * inverse_variance;
  return {inverse,
          mean,
          inverse_variance,
          0.5 * (square - 1),
          tilt,
          0.25 * (inverse * sums[4] - square * square) - tilt * covariance};
}

// Pi h for the grid's own inner product, by making the basis orthogonal under it.
template <class S, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Projection<S> discrete_projection(const Lanes& lanes, const Domain& domain,
                                                              const Maxwellian& M, const double* gaussian,
                                                              const Conserved& moments) {
  const Gas& gas = domain.gas;
  const Spread x = spread(lanes, domain.velocities, M, gaussian, 0);
  const Spread y = S::axes == 1 ? Spread{1, 0, 1, 0, 0, 0} : spread(lanes, domain.velocities, M, gaussian, 1);
  const CentralMoments h = central_moments(gas, M, moments);
  const double along_x = h.xi - x.mean * h.one;
  const double along_y = h.eta - y.mean * h.one;
  const double energy = (h.energy - (x.energy + y.energy) * h.one - x.tilt * along_x - y.tilt * along_y) /
                        (x.remainder + y.remainder + 0.5 * (gas.dimensions - S::axes));
  const double xi = along_x * x.inverse_variance - x.tilt * energy;
  const double eta = along_y * y.inverse_variance - y.tilt * energy;
  const double one = h.one - xi * x.mean - eta * y.mean - energy * (x.energy + y.energy);
  return in_basis<S>(gas, M, {one, xi, eta, energy}, x.inverse_total);
}

// row += modulated Gaussian. Returns the row's new moments.
template <class S, int Degree, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Moments add_to_row(const Lanes& lanes, const Velocities& grid, const Maxwellian& M,
                                               const ModulatedGaussian<S, Degree>& term, const double* gaussian,
                                               double* row) {
  return integrate<S>(lanes, grid, [&, grid](int r, int j) {
    double* at = row + r * grid.size + j;
    const auto sum = Lanes::load(at) + term(r, peculiar<S::axes, Lanes>(grid, M, j), Lanes::load(gaussian + j));
    Lanes::store(at, sum);
    return sum;
  });
}

// Takes these moments out of a row, by a projection on the grid: all of <m row> makes it (I - Pi) row.
template <class S, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Moments remove_moments(const Lanes& lanes, const Domain& domain, const Maxwellian& M,
                                                   const double* gaussian, const Conserved& moments, double* row) {
  const Projection<S> correction = discrete_projection<S>(lanes, domain, M, gaussian, -1 * moments);
  return add_to_row(lanes, domain.velocities, M, correction, gaussian, row);
}

// (I - Pi) h, evaluated where it is needed.
template <class S, class Lanes>
struct Projected {
  const double* h;
  const double* gaussian;
  Velocities grid;
  Maxwellian M;
  Projection<S> macroscopic_part;

  KOKKOS_FORCEINLINE_FUNCTION typename Lanes::Pack operator()(int r, int j) const {
    return Lanes::load(h + r * grid.size + j) -
           macroscopic_part(r, peculiar<S::axes, Lanes>(grid, M, j), Lanes::load(gaussian + j));
  }
};

// (I - Pi)(transport + force) at one node: the explicit term of the equation for g.
template <class S, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Projected<S, Lanes> explicit_term(const Lanes& lanes, const Domain& domain,
                                                              const Maxwellian& M, double knudsen, const double* g,
                                                              double* transport, double* gaussian) {
  const Velocities& grid = domain.velocities;
  add_body_force<S>(lanes, domain, knudsen, g, transport);
  fill_gaussian<S::axes>(lanes, grid, M, gaussian);
  const Conserved moments = conserved_moments<S>(lanes, grid, transport);
  return {transport, gaussian, grid, M, projection<S>(domain.gas, M, moments)};
}

// Turns the transport of g into the explicit term, in place.
template <class S>
struct ProjectTransport {
  Domain domain;
  Span<const Maxwellian**> maxwellians;
  Distribution g, transport;

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    const int size = domain.velocities.size;
    lanes.each_node(domain.nodes, [&](int k) {
      double* row = &transport(element, k, 0);
      const auto term = explicit_term<S>(lanes, domain, maxwellians(element, k), domain.knudsen(element, k),
                                         &g(element, k, 0), row, lanes.scratch + k * size);
      lanes.each_velocity(size, [&](int j) {
        for (int r = 0; r < S::distributions; ++r) Lanes::store(row + r * size + j, term(r, j));
      });
    });
  }
};

template <class S>
void launch(const Launch& loops, const ProjectTransport<S>& kernel) {
  static const std::string label = "rarefy::projection";
  launch_on_teams(label, loops, kernel);
}

}  // namespace rarefy::kernels
