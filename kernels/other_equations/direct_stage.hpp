// An explicit stage of the BGK equation for f itself:  df/dt = -div (v f) + (G - f) / tau.
#pragma once

#include "kernels/gas/projector.hpp"
#include "kernels/sources/body_force.hpp"
#include "kernels/sources/collision_targets.hpp"
#include "kernels/sources/turning.hpp"
#include "kernels/stage/stage.hpp"
#include "kernels/upwind_flux.hpp"

namespace rarefy::kernels {

template <class S>
struct DirectStage {
  static constexpr const char* label = "rarefy::direct_stage";
  Domain domain;  // with eps = 1, so that the transport of eps g is that of f
  Span<const double**> knudsen;
  Stage stage;
  double fastest_rate;  // stiffer collisions are slowed to this

  template <class Lanes>
  struct Memory {
    Transport<S::axes, Lanes> transport;
    TermMemory<S, double> term;
    double* rows;       // (node, velocity): -df/dt
    double* departure;  // a node's f - M, under a force
  };

  template <class Lanes>
  KOKKOS_FUNCTION Memory<Lanes> memory(Scratch& scratch) const {
    return {{scratch, domain, 1},
            {scratch, domain.velocities},
            scratch.take<double>(domain.nodes * domain.row_size()),
            scratch.take_own<double>(domain.gas.has_force() ? domain.row_size() : 0)};
  }
  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, const Memory<Lanes>& own, int element) const {
    own.transport.fill(lanes, domain, stage.previous, {element, 1, domain.nodes}, own.rows);
    lanes.each_node(domain.nodes, [&](int k) {
      advance(lanes, own, element, k);
      if (element == 0 && k == 0) lanes.once([&] { *stage.status = {}; });
    });
  }

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void advance(const Lanes& lanes, const Memory<Lanes>& own, int element, int k) const {
    using Pack = typename Lanes::Pack;
    const Gas& gas = domain.gas;
    const Velocities& grid = domain.velocities;
    const int size = grid.size;
    const int start = k * domain.row_size();
    const Maxwellian M = stage.previous_maxwellians(element, k);
    const double rate = smaller(gas.relaxation_factor() * M.frequency / knudsen(element, k), fastest_rate);
    const double* f = stage.previous.row<double>(element, k);
    double* row = own.rows + start;

    // The term is -rate G. It takes what rate f brings of the conserved moments.
    const auto gaussian = gaussian_of<S>(lanes, grid, M, own.term.gaussian);
    const auto sums = gaussian_sums<S>(lanes, grid, M, own.term.gaussian);
    const Moments of_f = integrate_row<S>(lanes, grid, f);
    Conserved excess = rate * of_f.conserved;
    if constexpr (S::is_axisymmetric) {
      add_turning<S>(lanes, grid, domain.hoop(element, k), f, row);
      excess.momentum.y += domain.hoop(element, k) *
                           TurningStencil<double>(grid, Turning::marched).momentum_defect(lanes, 0, grid.size, f);
    }
    ModulatedGaussian<S, 3> term{};
    term += equilibrium<S>(gas, M, -rate);
    if (gas.has_force()) {
      // The grid differentiates only f - M, so that a gas can rest under the force.
      lanes.each_velocity(size, [&](int j) {
        for (int r = 0; r < S::distributions; ++r)
          Lanes::store(own.departure + r * size + j,
                       Lanes::load(f + r * size + j) - reduced_peak<S>(gas, M, r) * gaussian(j));
      });
      add_body_force<S>(lanes, domain, 1, own.departure, row);
      Modulation<double> pushed{};
      pushed.linear = -M.inverse_sigma * gas.force;
      term += reduce<S, 2>(gas, M, pushed, M.peak(S::resolved));
      excess = excess + gas.forcing(of_f.conserved);
    }
    Ellipsoid<double> ellipsoid{};
    if (has_own_target<S>(gas)) {
      const Moments deviation = of_f + moments_of<true>(equilibrium<S>(gas, M, -1), M, sums);
      add_collision_target<S>(gas, M, {-rate, 0}, stress_and_heat<S>(M, deviation), term, ellipsoid);
    }
    if (has_ellipsoid<S>(gas)) {
      const EllipsoidTerm<S, Lanes> target(grid, ellipsoid, M, 0, gaussian);
      const Moments added = integrate_over<S, false>(lanes, grid, grid.all(), [&](int j, Pack* h) {
        for (int r = 0; r < S::distributions; ++r) h[r] = Pack(0);
        target.add_to(j, h);
        for (int r = 0; r < S::distributions; ++r)
          Lanes::store(row + r * size + j, Lanes::load(row + r * size + j) + h[r]);
      });
      excess = excess + added.conserved;
    }
    if (domain.conservative) cancel_moments(gas, M, sums, excess, term);

    const FactoredTerm<S, 3, Lanes> target(lanes, grid, term, M, 0, gaussian, own.term.columns);
    const StageRows<Lanes> known(stage, element);
    auto* result = stage.result.row<double>(element, k);
    lanes.each_velocity(size, [&, weights = known.at_node(-stage.dt)](int j) {
      Pack h[S::distributions];
      for (int r = 0; r < S::distributions; ++r) h[r] = rate * Lanes::load(f + r * size + j);
      target.add_to(j, h);
      for (int r = 0; r < S::distributions; ++r) {
        const int i = r * size + j;
        Lanes::store(result + i, known(weights, start + i, known.read(start + i), Lanes::load(row + i) + h[r]));
      }
    });
  }
};

}  // namespace rarefy::kernels
