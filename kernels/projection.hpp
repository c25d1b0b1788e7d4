// (I - Pi)(transport + turning + force): the explicit term of the equation for g.
#pragma once

#include "kernels/gas/projector.hpp"
#include "kernels/sources/body_force.hpp"
#include "kernels/sources/turning.hpp"
#include "kernels/stage/gaussians.hpp"

namespace rarefy::kernels {

// The scratch that the projection and the relaxation use in turn.
template <class S, class Lanes>
struct RowMemory {
  TermMemory<S, typename Lanes::Real> term;
  RowMoments<S, false, Lanes> conserved;

  KOKKOS_FORCEINLINE_FUNCTION RowMemory(Scratch& scratch, const Domain& domain)
      : term(scratch, domain.velocities), conserved(scratch, domain) {}
};

template <class S, class Lanes>
class Projector {
 public:
  using Real = typename Lanes::Real;
  using Pack = typename Lanes::Pack;

  KOKKOS_FORCEINLINE_FUNCTION Projector(Scratch& scratch, const Domain& domain, const RowMemory<S, Lanes>& shared)
      : shared_(shared), nodes_(scratch, domain), gaussians_(scratch, domain) {}

  // Adds the turning and the force to a batch's rows of transport, and finds their projection.
  RAREFY_OUT_OF_LINE void prepare(const Lanes& lanes, const Domain& domain, const Batch& batch,
                                  const Span<const Maxwellian**>& maxwellians, const Distribution& g,
                                  Real* transport) const {
    const Maxwellian* M = &maxwellians(batch.first, 0);
    const double* knudsen = &domain.knudsen(batch.first, 0);
    const bool has_force = domain.gas.has_force();
    lanes.each_item(batch.nodes, [&](int k) {
      prefetch(M + k, 2 * batch.nodes);
      set_shape(nodes_.of_node(k).M, nodes_.lane(k), M[k]);
    });
    gaussians_.fill(lanes, domain.velocities, batch, nodes_);
    lanes.each_node(batch.nodes, [&](int k) {
      const int row = k * domain.row_size();
      if constexpr (S::is_axisymmetric) {
        const auto scale = static_cast<Real>(knudsen[k] * domain.per_knudsen * domain.hoop(batch.first, k));
        add_turning<S>(lanes, domain.velocities, scale, g.row<Real>(batch.first) + row, transport + row);
      }
      if (has_force)
        add_body_force<S>(lanes, domain, knudsen[k] * domain.per_knudsen, g.row<Real>(batch.first) + row,
                          transport + row);
      shared_.conserved.take_row(lanes, domain.velocities, k, transport + row);
    });
    lanes.each_item(batch.packs<Lanes>(), [&](int pack) {
      nodes_[pack].term = less_projection<S>(domain.gas, nodes_[pack].M, shared_.conserved[pack].conserved);
    });
  }

  // -Pi of a node's row, until the thread takes another term.
  KOKKOS_FORCEINLINE_FUNCTION FactoredTerm<S, 2, Lanes> term(const Lanes& lanes, const Velocities& grid, int k) const {
    const Nodes& of = nodes_.of_node(k);
    return {
        lanes, grid, of.term, of.M, nodes_.lane(k), gaussians_.of_node(grid, k, shared_.term), shared_.term.columns};
  }

 private:
  struct Nodes {
    MaxwellianOf<Pack> M;
    Projection<S, Pack> term;
  };

  RowMemory<S, Lanes> shared_;
  PerNode<Nodes, Lanes> nodes_;
  Gaussians<S, Lanes> gaussians_;
};

// Turns the transport of g into the explicit term, in place.
template <class S, class Real>
struct ProjectTransport {
  static constexpr const char* label = "rarefy::projection";
  Domain domain;
  Span<const Maxwellian**> maxwellians;
  Distribution g, transport;

  template <class Lanes>
  KOKKOS_FUNCTION Projector<S, Lanes> memory(Scratch& scratch) const {
    return {scratch, domain, {scratch, domain}};
  }
  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, const Projector<S, Lanes>& projector, const Batch& batch) const {
    const Velocities& grid = domain.velocities;
    Real* rows = transport.row<Real>(batch.first);
    projector.prepare(lanes, domain, batch, maxwellians, g, rows);
    lanes.each_node(batch.nodes, [&](int k) {
      add_to_row<S>(lanes, grid, projector.term(lanes, grid, k), rows + k * domain.row_size());
    });
  }
};

}  // namespace rarefy::kernels
