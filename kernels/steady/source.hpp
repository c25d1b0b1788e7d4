// The source of a sweep: the collision target G of the present moments, and under a force what the last f adds,
//   S = G + (inertia (f - G) - a . grad_v f) / rate.
// The grid differentiates only f - M. The force on M comes with the balance of the moments, so a gas can rest under it.
#pragma once

#include "kernels/gas/projector.hpp"
#include "kernels/sources/body_force.hpp"
#include "kernels/sources/collision_targets.hpp"
#include "kernels/steady/background.hpp"
#include "kernels/steady/nodes.hpp"

namespace rarefy::kernels {

// The moments by which the grid stands for U. They are the grid's own sums of M, so that a gas in equilibrium with a
// wall has exactly that wall's temperature. Where the grid misses M badly, they are U itself.
// They must follow U steadily, or a search could not settle. So the error counts from the Gaussian that the grid holds,
// which may be widened; and it is given up the sooner, the faster the gas, since it then varies the more with U.
KOKKOS_FORCEINLINE_FUNCTION Conserved moments_on_grid(const Gas& gas, const Conserved& U, const Maxwellian& held,
                                                      const Conserved& of_maxwellian) {
  const Conserved error = of_maxwellian - gas.conserved({held.density, held.centre, held.sigma * held.sigma});
  const Conserved own = seen_from(error, held.u);
  const double thermal = internal_energy(U);
  const double miss = U.energy / thermal *
                      ((std::fabs(own.mass) + sum_of_sizes(own.momentum) * held.inverse_sigma) / U.mass +
                       std::fabs(own.energy) / thermal);
  return U + smaller(larger(2 - 100 * miss, 0.0), 1.0) * error;
}

struct SourceArrays {
  Domain domain;
  Span<const SweepInput**> input;
  Background background;
  Distribution g;                // becomes f; empty, if the sweep reads none of the last f
  Distribution f;                // the same memory, in its own unit
  Distribution source;           // in that unit too; may be empty
  Field on_grid;                 // moments_on_grid
  Span<const double**> defects;  // about an axis: of the last f, as MomentArrays has them
};

template <class S, class Real>
struct SweepSource : SourceArrays {
  static constexpr const char* label = "rarefy::sweep_source";
  struct Node {
    Maxwellian M;
    Departure<S, Real> departure;
    Real per_g;
    GaussianSums<S, Real> sums;
    MomentsOf<Real> moments;  // of the source so far
    Ellipsoid<Real> ellipsoid;
    ModulatedGaussian<S, 3> whole_term;  // all that is left to add to it
    ModulatedGaussian<S, 3, Real> term;
  };
  struct Memory {
    TermMemory<S, Real> term;
    Node* nodes;
  };

  template <class Lanes>
  KOKKOS_FUNCTION Memory memory(Scratch& scratch) const {
    return {{scratch, domain.velocities}, scratch.take<Node>(domain.nodes)};
  }

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, const Memory& own, int element) const {
    const Gas& gas = domain.gas;
    const Velocities& grid = domain.velocities;
    lanes.each_item(domain.nodes, [&](int k) {
      Node& node = own.nodes[k];
      node.M = held_on_grid<S::axes>(grid, gas.primitive(input(element, k).U), 1);
      node.departure = {gas, background, node.M, f.inverse_unit};
      node.per_g = static_cast<Real>(domain.knudsen(element, k) * g.unit * f.inverse_unit);
    });
    lanes.each_node(domain.nodes, [&](int k) { fill_equilibrium(lanes, own, element, k); });
    lanes.each_item(domain.nodes, [&](int k) { choose_target(own.nodes[k], element, k); });
    if (!source.exists()) return;
    if (has_ellipsoid<S>(gas) || gas.has_force())
      lanes.each_node(domain.nodes, [&](int k) { add_other_terms(lanes, own, element, k); });
    // On a polar grid a pass leaves the grid's error of what it adds, and a second one takes that away.
    for (int passes = grid.is_polar ? 2 : 1; passes > 0; --passes) {
      lanes.each_item(domain.nodes, [&](int k) { close_balance(own.nodes[k], element, k); });
      lanes.each_node(domain.nodes, [&](int k) {
        const MaxwellianOf<Real>& shape = own.nodes[k].departure.shape();
        const auto gaussian = gaussian_of<S>(lanes, grid, shape, own.term.gaussian);
        const FactoredTerm<S, 3, Lanes> term(lanes, grid, own.nodes[k].term, shape, 0, gaussian, own.term.columns);
        add_to_row<S>(lanes, grid, term, source.row<Real>(element, k));
        if (passes > 1) sum_source(lanes, own.nodes[k], source.row<Real>(element, k));
      });
    }
  }

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void sum_source(const Lanes& lanes, Node& node, const Real* row) const {
    const auto moments = integrate_row<S, false>(lanes, domain.velocities, row);
    lanes.once([&] { node.moments = moments; });
  }

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void fill_equilibrium(const Lanes& lanes, const Memory& own, int element, int k) const {
    using Pack = typename Lanes::Pack;
    const Velocities& grid = domain.velocities;
    const int size = grid.size;
    Node& node = own.nodes[k];
    Real* last = g.exists() ? g.row<Real>(element, k) : nullptr;
    Real* row = source.exists() ? source.row<Real>(element, k) : nullptr;
    const Real per_g = node.per_g;
    const bool is_pushed = !is_single<Real> && row != nullptr && domain.gas.has_force();
    if constexpr (!is_single<Real>) {
      if (is_pushed) start_with_last_departure(lanes, input(element, k), per_g, last, row);
    }
    gaussian_of<S>(lanes, grid, node.departure.shape(), own.term.gaussian);
    const auto sums = gaussian_sums<S>(lanes, grid, node.departure.shape(), own.term.gaussian);
    const auto moments =
        node.departure.template on_grid<Lanes>(grid, background, own.term.gaussian, [&](const auto& values) {
          return integrate_over<S, false>(lanes, grid, grid.all(), [&](int j, Pack* h) {
            values(j, h);
            for (int r = 0; row != nullptr && r < S::distributions; ++r)
              Lanes::store(row + r * size + j, is_pushed ? h[r] + Lanes::load(row + r * size + j) : h[r]);
            for (int r = 0; last != nullptr && r < S::distributions; ++r)
              Lanes::store(last + r * size + j, h[r] + per_g * Lanes::load(last + r * size + j));
          });
        });
    lanes.once([&] {
      node.sums = sums;
      node.moments = moments;
    });
  }

  KOKKOS_FORCEINLINE_FUNCTION Conserved moments_so_far(const Node& node) const {
    return background.whole(in_lane(node.moments), f.unit).conserved;
  }

  KOKKOS_FORCEINLINE_FUNCTION void choose_target(Node& node, int element, int k) const {
    const SweepInput& in = input(element, k);
    on_grid(element, k) = moments_on_grid(domain.gas, in.U, node.M, moments_so_far(node));
    Ellipsoid<double> ellipsoid{};
    node.whole_term = {};
    add_collision_target<S>(domain.gas, node.M, {f.inverse_unit * (1 - in.inertia / in.rate), 0}, in.closure,
                            node.whole_term, ellipsoid);
    node.ellipsoid = in_precision<Real>(ellipsoid);
  }

  // Those that are no polynomial times M.
  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void add_other_terms(const Lanes& lanes, const Memory& own, int element, int k) const {
    const Velocities& grid = domain.velocities;
    Node& node = own.nodes[k];
    Real* row = source.row<Real>(element, k);
    if (has_ellipsoid<S>(domain.gas)) {
      const MaxwellianOf<Real>& shape = node.departure.shape();
      const auto gaussian = gaussian_of<S>(lanes, grid, shape, own.term.gaussian);
      add_to_row<S>(lanes, grid, EllipsoidTerm<S, Lanes>(grid, node.ellipsoid, shape, 0, gaussian), row);
    }
    sum_source(lanes, node, row);
  }

  // Of f - M = per_g last. A sweep under a force is in doubles.
  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void start_with_last_departure(const Lanes& lanes, const SweepInput& in, double per_g,
                                                             const double* last, double* row) const {
    const double share = per_g * in.inertia / in.rate;
    lanes.each_velocity(domain.row_size(), [&](int i) { Lanes::store(row + i, share * Lanes::load(last + i)); });
    add_body_force<S>(lanes, domain, -per_g / in.rate, last, row);
  }

  // The source has just the moments that the conservation laws ask for.
  KOKKOS_FORCEINLINE_FUNCTION void close_balance(Node& node, int element, int k) const {
    const SweepInput& in = input(element, k);
    const Conserved held = on_grid(element, k);
    Conserved excess = moments_so_far(node) - held - 1 / in.rate * (domain.gas.forcing(held) - in.sink);
    if constexpr (S::is_axisymmetric) excess.momentum.y -= defects(element, k) / in.rate;
    cancel_moments(domain.gas, node.M, in_precision<double>(node.sums), f.inverse_unit * excess, node.whole_term);
    node.term = in_precision<Real>(node.whole_term);
    node.whole_term = {};
  }
};

}  // namespace rarefy::kernels
