// Pi h, the part of h in the span of m M that has the same moments <m h>.
// In the basis (1, xi, eta, (xi^2 - 1) / 2 + s) M its coefficients solve a Gram system, which is diagonal for exact
// integrals. That is the paper's projection; the one with the grid's own sums leaves no moments behind.
#pragma once

#include "kernels/body_force.hpp"
#include "kernels/core/launch.hpp"
#include "kernels/gas/modulated_maxwellian.hpp"
#include "kernels/gas/moments.hpp"

namespace rarefy::kernels {

template <int R>
using Projection = ModulatedGaussian<R, 2>;

// The moments of h against the basis.
struct CentralMoments {
  double one, xi, eta, energy;
};

KOKKOS_FORCEINLINE_FUNCTION CentralMoments central_moments(const Gas& gas, const Maxwellian& M, const Conserved& h) {
  const double x = h.x - M.centre * h.mass;
  const double y = h.y - M.uy * h.mass;
  const double thermal = h.energy - 0.5 * (M.centre * (h.x + x) + M.uy * (h.y + y));
  const double scale = M.inverse_sigma;
  return {h.mass, x * scale, y * scale, thermal * scale * scale - 0.5 * gas.dimensions * h.mass};
}

template <int R>
KOKKOS_FORCEINLINE_FUNCTION Projection<R> in_basis(const Gas& gas, const Maxwellian& M, const CentralMoments& of,
                                                   double amplitude) {
  return reduce<R, 2>(gas, M, {{of.one - 0.5 * of.energy, of.xi, 0.5 * of.energy}, {of.eta}, {of.energy}, 0},
                      amplitude);
}

// scale * Pi h, from <m h>.
template <int R>
KOKKOS_FORCEINLINE_FUNCTION Projection<R> projection(const Gas& gas, const Maxwellian& M, const Conserved& moments,
                                                     double scale = 1) {
  CentralMoments coefficients = central_moments(gas, M, moments);
  coefficients.energy *= gas.gamma_minus_1;
  return in_basis<R>(gas, M, coefficients, scale * M.inverse_sigma * (1 / root_two_pi));
}

// The grid's sums of xi^p times the Gaussian, for p = 0 to 4.
template <class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Sums<5> gram_sums(const Lanes& lanes, const Velocities& grid, const Maxwellian& M,
                                              const double* gaussian) {
  using Pack = typename Lanes::Pack;
  return lanes.template sum<5>(grid.size, [&](int j, Pack* sum) {
    const Pack xi = M.xi(Lanes::load(grid.v + j));
    const Pack square = xi * xi;
    const Pack even = Lanes::load(grid.weights + j) * Lanes::load(gaussian + j);
    const Pack higher = even * square;
    sum[0] += even;
    sum[1] += even * xi;
    sum[2] += higher;
    sum[3] += higher * xi;
    sum[4] += higher * square;
  });
}

// Pi h for the grid's own inner product. A 3 by 3 system in registers, solved by cofactors.
template <int R>
KOKKOS_FORCEINLINE_FUNCTION Projection<R> discrete_projection(const Gas& gas, const Maxwellian& M, const Sums<5>& sum,
                                                              const Conserved& moments) {
  const double a = sum[0];
  const double b = sum[1];
  const double c = 0.5 * (sum[2] - sum[0]);
  const double d = sum[2];
  const double e = 0.5 * (sum[3] - sum[1]);
  const double f = 0.25 * (sum[4] - 2 * sum[2] + sum[0]) + 0.5 * (gas.dimensions - 1) * sum[0];
  const double aa = d * f - e * e;
  const double ab = c * e - b * f;
  const double ac = b * e - c * d;
  const double bb = a * f - c * c;
  const double bc = b * c - a * e;
  const double cc = a * d - b * b;
  const double determinant = a * aa + b * ab + c * ac;
  const CentralMoments h = central_moments(gas, M, moments);
  const CentralMoments coefficients{aa * h.one + ab * h.xi + ac * h.energy, ab * h.one + bb * h.xi + bc * h.energy,
                                    R > tangential ? h.eta * determinant / a : 0,
                                    ac * h.one + bc * h.xi + cc * h.energy};
  return in_basis<R>(gas, M, coefficients, 1 / determinant);
}

// row += modulated Gaussian. Returns the row's new moments.
template <int R, int Degree, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Conserved add_to_row(const Lanes& lanes, const Velocities& grid, const Maxwellian& M,
                                                 const ModulatedGaussian<R, Degree>& term, const double* gaussian,
                                                 Moment moment, double* row) {
  const int size = grid.size;
  const double* v = grid.v;
  return integrate<R>(lanes, grid, moment, [&](int r, int j) {
    const auto sum = Lanes::load(row + r * size + j) + term(r, M.xi(Lanes::load(v + j)), Lanes::load(gaussian + j));
    Lanes::store(row + r * size + j, sum);
    return sum;
  });
}

// row = (I - Pi) row on the grid, given its <m row>. Returns its new <v m row>.
template <int R, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Conserved remove_moments(const Lanes& lanes, const Domain& domain, const Maxwellian& M,
                                                     const double* gaussian, const Conserved& moments, double* row) {
  const Sums<5> gram = gram_sums(lanes, domain.velocities, M, gaussian);
  const Projection<R> correction = discrete_projection<R>(domain.gas, M, gram, -1 * moments);
  return add_to_row(lanes, domain.velocities, M, correction, gaussian, Moment::flux, row);
}

// (I - Pi) h, evaluated where it is needed.
template <int R, class Lanes>
struct Projected {
  const double* h;
  const double* gaussian;
  const double* v;
  int size;
  Maxwellian M;
  Projection<R> macroscopic_part;

  KOKKOS_FORCEINLINE_FUNCTION typename Lanes::Pack operator()(int r, int j) const {
    return Lanes::load(h + r * size + j) - macroscopic_part(r, M.xi(Lanes::load(v + j)), Lanes::load(gaussian + j));
  }
};

// (I - Pi)(transport + force) at one node: the explicit term of the equation for g.
template <int R, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION Projected<R, Lanes> explicit_term(const Lanes& lanes, const Domain& domain,
                                                              const Maxwellian& M, double knudsen, const double* g,
                                                              double* transport, double* gaussian) {
  const Velocities& grid = domain.velocities;
  add_body_force<R>(lanes, domain, knudsen, g, transport);
  fill_gaussian(lanes, grid, M, gaussian);
  const Conserved moments = integrate_row<R>(lanes, grid, Moment::conserved, transport);
  return {transport, gaussian, grid.v, grid.size, M, projection<R>(domain.gas, M, moments)};
}

// Turns the transport of g into the explicit term, in place.
template <int R>
struct ProjectTransport {
  Domain domain;
  Span<const Maxwellian**> maxwellians;
  Distribution g, transport;

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    const int size = domain.velocities.size;
    lanes.each_node(domain.nodes, [&](int k) {
      double* row = &transport(element, k, 0);
      const auto term = explicit_term<R>(lanes, domain, maxwellians(element, k), domain.knudsen(element, k),
                                         &g(element, k, 0), row, lanes.scratch + k * size);
      lanes.each_velocity(size, [&](int j) {
        for (int r = 0; r < R; ++r) Lanes::store(row + r * size + j, term(r, j));
      });
    });
  }
};

template <int R>
void launch(const Launch& loops, const ProjectTransport<R>& kernel) {
  static const std::string label = "rarefy::projection";
  launch_on_teams(label, loops, kernel);
}

}  // namespace rarefy::kernels
