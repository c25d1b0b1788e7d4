// The implicit part of a stage, which is pointwise:
//   g = (eps known - dt a S) / (eps + dt a nu),   with the source S = (I - Pi) v . grad M of the new U.
#pragma once

#include "kernels/gradient.hpp"
#include "kernels/limiters/positive_distribution.hpp"
#include "kernels/sources/collision_targets.hpp"
#include "kernels/sources/maxwellian_transport.hpp"
#include "kernels/stage/scratch.hpp"
#include "kernels/stage/stage.hpp"

namespace rarefy::kernels {

// The source of Scheme I (rows of v . grad M, still to be projected) or of Scheme II (slopes).
struct NodeSource {
  const double* row;
  const FlowGradient* slope;

  KOKKOS_FORCEINLINE_FUNCTION NodeSource(const Domain& domain, int variant, const Scratch& scratch,
                                         const FlowGradient* slopes, int k)
      : row(variant == 1 ? scratch.source + k * domain.row_size() : nullptr), slope(slopes + k) {}
};

// Fills the new Gaussians of an element, and under Scheme I its source rows.
template <class S, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION void prepare_source(const Lanes& lanes, const Domain& domain, const Stage& stage,
                                                int variant, int element, const Scratch& scratch) {
  lanes.each_node(domain.nodes, [&](int k) {
    fetch_ahead<Lanes>(stage.previous, element + 2, k);
    fill_gaussian<S::axes>(lanes, domain.velocities, stage.maxwellians(element, k),
                           scratch.gaussians + k * domain.velocities.size);
  });
  if (variant == 2) return;
  domain.each_line<S::axes>(element, [&](const Line& line) {
    maxwellian_transport<S>(lanes, domain, stage.maxwellians, line,
                            {scratch.gaussians, scratch.spare, scratch.faces, scratch.peaks}, scratch.source);
  });
}

template <class S, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION ModulatedGaussian<S, 3> source_modulation(const Lanes& lanes, const Domain& domain,
                                                                      const Maxwellian& M, const NodeSource& source,
                                                                      double scale) {
  if (source.row == nullptr) return gradient_source<S>(domain.gas, M, *source.slope, scale);
  const Conserved moments = conserved_moments<S>(lanes, domain.velocities, source.row);
  const Projection<S> macroscopic_part = projection<S>(domain.gas, M, moments, -scale);
  ModulatedGaussian<S, 3> result{};
  for (int r = 0; r < S::distributions; ++r) {
    for (int q = 0; q <= Projection<S>::eta_degree; ++q) {
      for (int p = 0; p < 3; ++p) result.coefficient[r][q][p] = macroscopic_part.coefficient[r][q][p];
    }
  }
  return result;
}

// Whether <m g> is mere round-off, both beside <v m g> and beside U / eps.
KOKKOS_FORCEINLINE_FUNCTION bool is_round_off(const Maxwellian& M, double knudsen, const Moments& of_g) {
  const Conserved& moments = of_g.conserved;
  const double momentum = std::fabs(moments.x) + std::fabs(moments.y);
  const double size = M.sigma * (std::fabs(moments.energy) + M.sigma * (momentum + M.sigma * std::fabs(moments.mass)));
  constexpr double share = 2e-14;
  const double flux =
      std::fabs(of_g.flux_x.energy) + std::fabs(of_g.flux_y.energy) + M.sigma * std::fabs(of_g.flux_x.y);
  return size <= share * flux && knudsen * size <= share * M.density * M.temperature * M.sigma;
}

// Writes the new g at one node, and its flux. term(r, j) is the explicit term, with eps dg/dt = -term.
template <class S, class Lanes, class Term>
KOKKOS_FORCEINLINE_FUNCTION void relax(const Lanes& lanes, const Domain& domain, const Stage& stage, int element, int k,
                                       const Term& term, const NodeSource& source, const Scratch& scratch) {
  using Pack = typename Lanes::Pack;
  const Gas& gas = domain.gas;
  const Velocities grid = domain.velocities;
  const Maxwellian M = stage.maxwellians(element, k);
  const double* gaussian = scratch.gaussians + k * grid.size;
  double* g = &stage.result(element, k, 0);

  if (stage.sums.inputs > 0) fetch_ahead<Lanes>(stage.input[0], element + 1, k);

  const double knudsen = domain.knudsen(element, k);
  const double implicit_dt = stage.dt * stage.sums.implicit;
  const double relaxation = implicit_dt * gas.relaxation_factor() * M.frequency;
  const double inverse = 1 / (knudsen + relaxation);
  const double per_source = -implicit_dt * inverse;
  const NodeSums<Lanes> known(stage, element, k, -stage.dt / knudsen, knudsen * inverse);
  const ModulatedGaussian<S, 3> modulation = source_modulation<S>(lanes, domain, M, source, per_source);

  constexpr bool with_flux = !is_always_shakhov<S>;  // whose target takes the flux anew
  Moments moments = integrate<S, with_flux>(lanes, grid, [&](int r, int j) {
    const int i = r * grid.size + j;
    Pack value = known(i, term(r, j)) + modulation(r, peculiar<S::axes, Lanes>(grid, M, j), Lanes::load(gaussian + j));
    if (source.row != nullptr) value += per_source * Lanes::load(source.row + i);
    Lanes::store(g + i, value);
    return value;
  });

  if (stage.sums.inputs > 1) fetch_ahead<Lanes>(stage.input[1], element + 1, k);
  const double theta = relaxation * inverse;
  add_collision_target<S>(lanes, domain, M, {theta, theta, knudsen}, gaussian, scratch.spare + k * grid.size, g,
                          moments);
  double negative = 0;
  if (domain.conservative) {
    if (!is_round_off(M, knudsen, moments))
      moments = remove_moments<S>(lanes, domain, M, gaussian, moments.conserved, g);
    negative = negative_share<S::axes>(lanes, grid, M, knudsen, moments, gaussian, g);
  }

  lanes.once([&] {
    for (int axis = 0; axis < S::axes; ++axis) stage.micro_flux(axis, element, k) = moments.flux(axis);
    if (negative > 0) raise_to(stage.status->negative_share, negative);
    if (!is_finite(moments.flux_x.energy + moments.flux_x.y)) raise_to(stage.status->failure, element + 1);
  });
}

// The split path's last kernel: the explicit term and the slopes come from memory.
template <class S>
struct Relaxation {
  Domain domain;
  Stage stage;
  int variant;
  Distribution explicit_terms;
  Span<const FlowGradient**> slopes;

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    const Scratch scratch(domain, lanes.scratch);
    const int size = domain.velocities.size;
    prepare_source<S>(lanes, domain, stage, variant, element, scratch);
    lanes.each_node(domain.nodes, [&](int k) {
      const double* row = &explicit_terms(element, k, 0);
      const NodeSource source(domain, variant, scratch, &slopes(element, 0), k);
      const auto term = [&](int r, int j) { return Lanes::load(row + r * size + j); };
      relax<S>(lanes, domain, stage, element, k, term, source, scratch);
    });
  }
};

template <class S>
void launch(const Launch& loops, const Relaxation<S>& kernel) {
  static const std::string label = "rarefy::relaxation";
  launch_on_teams(label, loops, kernel);
}

}  // namespace rarefy::kernels
