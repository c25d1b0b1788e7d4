// Between f and its parts: f = M + eps g.
#pragma once

#include "kernels/gas/factored_term.hpp"
#include "kernels/gas/projector.hpp"
#include "kernels/gradient.hpp"

namespace rarefy::kernels {

enum class Conversion {
  to_deviation,     // g from f
  to_distribution,  // f from g
  from_departure,   // g from f - M
  chapman_enskog    // g = -(I - Pi) v . grad M / nu, from slopes
};

template <class S>
struct Convert {
  static constexpr const char* label = "rarefy::convert";
  Domain domain;
  Conversion conversion;
  Span<const Maxwellian**> maxwellians;
  Span<const FlowGradient**> slopes;
  Distribution from, to;

  template <class Lanes>
  KOKKOS_FUNCTION TermMemory<S, double> memory(Scratch& scratch) const {
    return {scratch, domain.velocities};
  }
  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, const TermMemory<S, double>& own, int element) const {
    lanes.each_node(domain.nodes, [&](int k) { convert(lanes, own, element, k); });
  }

  // Each is  to = scale * from + a polynomial times M.
  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void convert(const Lanes& lanes, const TermMemory<S, double>& own, int element,
                                           int k) const {
    const Gas& gas = domain.gas;
    const Velocities& grid = domain.velocities;
    const int size = grid.size;
    const Maxwellian M = maxwellians(element, k);
    const double knudsen = domain.knudsen(element, k);
    const AnyRow given = from(element, k);
    const AnyRow result = to(element, k);

    double scale = 1 / knudsen;
    ModulatedGaussian<S, 3> term{};
    Conserved wanted{};
    if (conversion == Conversion::to_deviation) {
      term += equilibrium<S>(gas, M, -scale);
    } else if (conversion == Conversion::to_distribution) {
      scale = knudsen;
      term += equilibrium<S>(gas, M);
      wanted = gas.conserved(M.gas());
    } else if (conversion == Conversion::chapman_enskog) {
      scale = 0;
      term = gradient_source<S>(gas, M, slopes(element, k), domain.hoop(element, k) * M.u.y, -1 / M.frequency,
                                1 / gas.prandtl, gas.rotational_collisions - 1);
    }
    const auto scaled_row = [&](int r, int j) { return scale * given.load<Lanes>(r * size + j); };
    const auto gaussian = gaussian_of<S>(lanes, grid, M, own.gaussian);
    if (domain.conservative) {
      const Conserved excess = integrate<S, false>(lanes, grid, scaled_row).conserved - wanted;
      cancel_moments(gas, M, gaussian_sums<S>(lanes, grid, M, own.gaussian), excess, term);
    }
    const FactoredTerm<S, 3, Lanes> on_grid(lanes, grid, term, M, 0, gaussian, own.columns);
    lanes.each_velocity(size, [&](int j) {
      typename Lanes::Pack h[S::distributions];
      for (int r = 0; r < S::distributions; ++r) h[r] = scaled_row(r, j);
      on_grid.add_to(j, h);
      for (int r = 0; r < S::distributions; ++r) result.store<Lanes>(r * size + j, h[r]);
    });
  }
};

// U = <m f>, from an f of doubles.
template <class S>
struct TakeMoments {
  static constexpr const char* label = "rarefy::moments";
  Domain domain;
  Distribution f;
  Field state;

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    lanes.each_node(domain.nodes, [&](int k) {
      const Conserved U = conserved_moments<S>(lanes, domain.velocities, f.row<double>(element, k));
      lanes.once([&] { state(element, k) = U; });
    });
  }
};

}  // namespace rarefy::kernels
