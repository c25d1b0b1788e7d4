// The implicit part of a stage, which is pointwise:
//   g = (eps known - dt a S) / (eps + dt a nu),   with the source S = (I - Pi) v . grad M of the new U.
// A first pass over a row leaves what comes of `known`, and takes its moments. The source, Shakhov's target and the
// correction that keeps <m g> at zero are then one polynomial times M, which a second pass adds while the row is in
// cache.
#pragma once

#include "kernels/gradient.hpp"
#include "kernels/limiters/positive_distribution.hpp"
#include "kernels/projection.hpp"
#include "kernels/sources/collision_targets.hpp"
#include "kernels/stage/micro_flux.hpp"
#include "kernels/stage/stage.hpp"

namespace rarefy::kernels {

template <class S, class Lanes>
class Relaxer {
 public:
  using Real = typename Lanes::Real;
  using Pack = typename Lanes::Pack;

  KOKKOS_FORCEINLINE_FUNCTION Relaxer(Scratch& scratch, const Domain& domain, const RowMemory<S, Lanes>& shared)
      : shared_(shared),
        nodes_(scratch, domain),
        gaussian_sums_(scratch, domain),
        moments_(scratch, domain),
        gaussians_(scratch, domain) {}

  // Writes the new g of a batch, and its flux. The explicit term, with eps dg/dt = -term, is a node's row of `terms`
  // plus rest_of_term(k).
  template <class Rest>
  KOKKOS_FORCEINLINE_FUNCTION void relax(const Lanes& lanes, const Domain& domain, const Stage& stage,
                                         const StageSource& source, const Batch& batch, const Real* terms,
                                         const Rest& rest_of_term) const {
    const Velocities& grid = domain.velocities;
    const int size = grid.size;
    const StageRows<Lanes> rows(stage, batch.first);
    Real* g = stage.result.row<Real>(batch.first);

    const long ahead = batch.nodes * domain.row_size();

    prepare(lanes, domain, stage, source, batch);
    lanes.each_node(batch.nodes, [&](int k) {
      const Nodes& node = nodes_.of_node(k);
      const int lane = nodes_.lane(k);
      const auto weights =
          rows.at_node(lane_of(node.per_term, lane), lane_of(node.keep, lane), lane_of(node.theta, lane));
      const int row = k * S::distributions * size;
      const auto rest = rest_of_term(k);
      shared_.conserved.take(lanes, grid, k, [&](int j, Pack* h) {
        rows.template fetch_ahead<S::distributions>(0, ahead + row, j);
        typename StageRows<Lanes>::Given given[read_early];
        RAREFY_UNROLL
        for (int r = 0; r < read_early; ++r) given[r] = rows.read(row + r * size + j);
        load_reduced<S, Lanes>(terms + row, size, j, h);
        rest.add_to(j, h);
        RAREFY_UNROLL
        for (int r = 0; r < S::distributions; ++r) {
          const int i = row + r * size + j;
          const auto own = r < read_early ? given[r] : rows.read(i);
          Lanes::store(g + i, h[r] = rows(weights, i, own, h[r]));
          if (holds_change) h[r] = Lanes::fma(Pack(1 - dither<Real>), own.previous, h[r]);
        }
      });
      if (source.increments.exists()) add_increments(lanes, grid, rows, k, source.increments.row<Real>(batch.first), g);
      if (!target_needs_fluxes(domain.gas)) return;
      moments_.take(lanes, grid, k, [&](int j, Pack* h) {
        load_reduced<S, Lanes>(g + row, size, j, h);
        complete(rows, row + j, size, h);
      });
    });
    add_maxwellian_terms(lanes, domain, stage, batch);
    report(lanes, domain, stage, batch);
  }

 private:
  struct Nodes {
    MaxwellianOf<Pack> M;  // over eps, in the units of g
    FlowGradientOf<Pack> gradient;
    Pack hoop_strain;
    Pack knudsen;      // in the domain's unit
    Pack keep, theta;  // eps and dt a nu, each over their sum
    Pack per_term;
    GaussianSums<S, Pack> sums;
    ModulatedGaussian<S, 3, Pack> term;  // all that is left to add to g
    Ellipsoid<Pack> ellipsoid;
    MomentsOf<Pack> moments;  // of the new g
    Pack strain;              // positive where f may be negative
  };
  struct AxisSums {
    PackSums<gaussian_powers, Lanes> along[sets_of_sums<S>];
  };

  // The rows that are read before the first store, so that a GPU waits for them once. More would spill its registers.
  static constexpr int read_early = S::distributions < 2 ? 1 : 2;

  // Until the last pass, a row of floats holds only the change of g, with its dither. So g is rounded once.
  static constexpr bool holds_change = is_single<Real>;

  // Turns what the rows hold from entry i on into g.
  KOKKOS_FORCEINLINE_FUNCTION static void complete(const StageRows<Lanes>& rows, int i, int size, Pack* h) {
    for (int r = 0; holds_change && r < S::distributions; ++r)
      h[r] = Lanes::fma(Pack(1 - dither<Real>), rows.previous(i + r * size), h[r]);
  }

  KOKKOS_FORCEINLINE_FUNCTION Product<S::axes, Lanes> gaussian(const Velocities& grid, int k) const {
    return gaussians_.of_node(grid, k, shared_.term);
  }

  // Scheme I's source, for node k of these rows.
  RAREFY_OUT_OF_LINE void add_increments(const Lanes& lanes, const Velocities& grid, const StageRows<Lanes>& rows,
                                         int k, const Real* increments, Real* g) const {
    const Real keep = lane_of(nodes_.of_node(k).keep, nodes_.lane(k));
    const int size = grid.size;
    const int row = k * S::distributions * size;
    shared_.conserved.take(lanes, grid, k, [&](int j, Pack* h) {
      load_reduced<S, Lanes>(g + row, size, j, h);
      for (int r = 0; r < S::distributions; ++r) h[r] += keep * Lanes::load(increments + row + r * size + j);
      store_reduced<S, Lanes>(g + row, size, j, h);
      complete(rows, row + j, size, h);
    });
  }

  // All that depends on U alone.
  RAREFY_OUT_OF_LINE void prepare(const Lanes& lanes, const Domain& domain, const Stage& stage,
                                  const StageSource& source, const Batch& batch) const {
    const Velocities& grid = domain.velocities;
    const Maxwellian* maxwellians = &stage.maxwellians(batch.first, 0);
    const double* knudsen = &domain.knudsen(batch.first, 0);
    const FlowGradient* slopes = source.increments.exists() ? nullptr : &source.slopes(batch.first, 0);
    const double per_knudsen = domain.per_knudsen;
    const double implicit_dt = stage.dt * stage.implicit;
    const double per_density = per_knudsen * stage.result.inverse_unit;
    const double per_frequency = implicit_dt * domain.gas.relaxation_factor() * per_knudsen;
    lanes.each_item(batch.nodes, [&](int k) {
      Nodes& node = nodes_.of_node(k);
      const int lane = nodes_.lane(k);
      const Maxwellian& M = maxwellians[k];
      prefetch(&M, 2 * batch.nodes);
      prefetch(knudsen + k, 2 * batch.nodes);
      prefetch(&stage.micro_flux.along(0, batch.first, 0) + k, 2 * batch.nodes);
      if (slopes != nullptr) prefetch(slopes + k, 2 * batch.nodes);
      set_shape(node.M, lane, M);
      set_lane(node.M.density, lane, per_density * M.density);
      set_lane(node.M.temperature, lane, M.temperature);
      set_lane(node.theta, lane, per_frequency * M.frequency);
      set_lane(node.knudsen, lane, per_knudsen * knudsen[k]);
      if constexpr (S::is_axisymmetric)
        set_lane(node.hoop_strain, lane, slopes != nullptr ? domain.hoop(batch.first, k) * M.u.y : 0);
      for (int axis = 0; axis < S::axes; ++axis) {
        const Flow slope = slopes != nullptr ? slopes[k].along[axis] : Flow{};
        set_lane(node.gradient.along[axis].u, lane, slope.u);
        set_lane(node.gradient.along[axis].temperature, lane, slope.temperature);
      }
    });
    gaussians_.fill(lanes, grid, batch, nodes_);
    lanes.each_node(batch.nodes, [&](int k) {
      const int lane = nodes_.lane(k);
      for (int set = 0; set < sets_of_sums<S>; ++set) {
        const GaussianPowers<S, Lanes> powers(grid, nodes_.of_node(k).M, lane, set, gaussians_.factors(grid, k));
        lanes.sum_into(gaussian_sums_.of_node(k).along[set].parts, lane, powers.size(), powers);
      }
    });
    lanes.each_item(batch.packs<Lanes>(), [&](int pack) {
      Nodes& node = nodes_[pack];
      const Pack inverse_knudsen = 1.0F / node.knudsen;
      const Pack inverse = 1.0F / (node.knudsen + node.theta);
      node.M.density *= inverse_knudsen;
      node.keep = node.knudsen * inverse;
      node.theta *= inverse;
      node.per_term = Pack(-stage.dt) * inverse_knudsen;
      node.term =
          gradient_source<S>(domain.gas, node.M, node.gradient, node.hoop_strain, Pack(-implicit_dt) * node.keep);
      for (int set = 0; set < sets_of_sums<S>; ++set) gaussian_sums_[pack].along[set].add_up(node.sums.along[set]);
      node.sums.separate();
    });
  }

  RAREFY_OUT_OF_LINE void add_maxwellian_terms(const Lanes& lanes, const Domain& domain, const Stage& stage,
                                               const Batch& batch) const {
    const Gas& gas = domain.gas;
    const Velocities& grid = domain.velocities;
    const int size = grid.size;
    Real* g = stage.result.row<Real>(batch.first);
    const StageRows<Lanes> rows(stage, batch.first);
    const long ahead = batch.nodes * domain.row_size();
    if (has_own_target<S>(gas)) {
      lanes.each_item(batch.packs<Lanes>(), [&](int pack) {
        Nodes& node = nodes_[pack];
        const auto known = S::is_polyatomic && !target_needs_fluxes(gas) ? shared_.conserved[pack] : moments_[pack];
        const auto before = stress_and_heat<S>(node.M, known + moments_of<true>(node.term, node.M, node.sums));
        add_collision_target(gas, node.M, {node.theta, node.theta}, before, node.term, node.ellipsoid);
      });
    }
    if (has_ellipsoid<S>(gas)) {
      lanes.each_node(batch.nodes, [&](int k) {
        const Nodes& node = nodes_.of_node(k);
        const EllipsoidTerm<S, Lanes> target(grid, node.ellipsoid, node.M, nodes_.lane(k), gaussian(grid, k));
        const int row = k * S::distributions * size;
        const auto add = adding_to_row<S, Lanes>(target, g + row, size);
        shared_.conserved.take(lanes, grid, k, [&](int j, Pack* h) {
          add(j, h);
          complete(rows, row + j, size, h);
        });
      });
    }
    if (domain.conservative) {
      lanes.each_item(batch.packs<Lanes>(), [&](int pack) {
        Nodes& node = nodes_[pack];
        cancel_moments(gas, node.M, node.sums, shared_.conserved[pack].conserved, node.term);
      });
    }
    lanes.each_node(batch.nodes, [&](int k) {
      const Nodes& node = nodes_.of_node(k);
      const FactoredTerm<S, 3, Lanes> term(lanes, grid, node.term, node.M, nodes_.lane(k), gaussian(grid, k),
                                           shared_.term.columns);
      const int row = k * S::distributions * size;
      moments_.take(lanes, grid, k, [&](int j, Pack* h) {
        rows.template fetch_ahead<S::distributions>(1, ahead + row, j);
        load_reduced<S, Lanes>(g + row, size, j, h);
        term.add_to(j, h);
        complete(rows, row + j, size, h);
        store_reduced<S, Lanes>(g + row, size, j, h);
      });
    });
  }

  // The flux of the new g, and the Status.
  RAREFY_OUT_OF_LINE void report(const Lanes& lanes, const Domain& domain, const Stage& stage,
                                 const Batch& batch) const {
    const Velocities& grid = domain.velocities;
    lanes.each_item(batch.packs<Lanes>(), [&](int pack) {
      Nodes& node = nodes_[pack];
      node.moments = moments_[pack];
      node.strain = strain_beyond_safe<S::axes>(node.M, node.moments);
    });
    lanes.each_item(batch.nodes, [&](int k) {
      const Conserved flux =
          store_fluxes<S>(nodes_.of_node(k).moments, nodes_.lane(k), stage.result.unit, stage.micro_flux, batch, k);
      if (is_finite(flux.energy + sum_of_sizes(flux.momentum))) return;
      const int element = batch.first + k / domain.nodes;
      raise_to(stage.status->failure, element + 1);
    });
    if (!domain.conservative) return;
    lanes.each_node(batch.nodes, [&](int k) {
      const Nodes& node = nodes_.of_node(k);
      if (!(lane_of(node.strain, nodes_.lane(k)) >= 0)) return;
      const Real* row = stage.result.row<Real>(batch.first) + k * domain.row_size();
      const Real share = negative_share<S>(lanes, grid, node.M, nodes_.lane(k), gaussian(grid, k), row);
      if (share > 0) lanes.once([&] { raise_to(stage.status->negative_share, share); });
    });
  }

  RowMemory<S, Lanes> shared_;
  PerNode<Nodes, Lanes> nodes_;
  PerNode<AxisSums, Lanes> gaussian_sums_;
  RowMoments<S, true, Lanes> moments_;
  Gaussians<S, Lanes> gaussians_;
};

// The split path's last kernel: the explicit term comes from memory.
template <class S, class Real>
struct Relaxation {
  static constexpr const char* label = "rarefy::relaxation";
  Domain domain;
  Stage stage;
  StageSource source;
  Distribution explicit_terms;

  struct Nothing {
    template <class Pack>
    KOKKOS_FORCEINLINE_FUNCTION void add_to(int /*j*/, Pack* /*h*/) const {}
  };

  template <class Lanes>
  KOKKOS_FUNCTION Relaxer<S, Lanes> memory(Scratch& scratch) const {
    return {scratch, domain, {scratch, domain}};
  }
  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, const Relaxer<S, Lanes>& relaxer, const Batch& batch) const {
    relaxer.relax(lanes, domain, stage, source, batch, explicit_terms.row<Real>(batch.first),
                  [](int /*k*/) { return Nothing{}; });
  }
};

}  // namespace rarefy::kernels
