// Scheme I's source before its projection: the DG derivative of v M, with traces of the nodal Maxwellians at faces.
#pragma once

#include "kernels/gas/modulated_maxwellian.hpp"
#include "kernels/upwind_flux.hpp"

namespace rarefy::kernels {

// The Maxwellian at node k of whatever lies across a face, and its weight in the face value.
struct OuterNode {
  Maxwellian M;
  double weight;
};

KOKKOS_FORCEINLINE_FUNCTION OuterNode outer_node(const Domain& domain, const Span<const Maxwellian**>& maxwellians,
                                                 int element, Side side, int k) {
  const Basis& basis = *domain.basis;
  const Face kind = domain.face(element, side);
  if (kind == Face::interior) return {maxwellians(domain.neighbour(element, side), k), basis.trace[opposite(side)][k]};
  if (kind == Face::fixed) return {maxwellian(domain.gas.primitive(domain.ends.state[side])), basis.weight[k]};
  Maxwellian M = maxwellians(element, k);
  if (kind == Face::outflow) return {M, basis.weight[k]};
  M.centre = -M.centre;
  return {M, basis.trace[side][k]};
}

// Scratch rows for one element.
struct MaxwellianRows {
  const double* gaussians;  // (node, size), already filled
  double* outer_gaussians;  // (node, size)
  double* faces;            // (side, velocity)
  double* peaks;            // (3, distribution, max_nodes): the nodal peaks, then their outer and inner face weights
};

// Fills the rows `source` (node, velocity) of one element.
template <int R, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION void maxwellian_transport(const Lanes& lanes, const Domain& domain,
                                                      const Span<const Maxwellian**>& maxwellians, int element,
                                                      const MaxwellianRows& rows, double* source) {
  using Pack = typename Lanes::Pack;
  const Basis& basis = *domain.basis;
  const int size = domain.velocities.size;
  const int nodes = domain.nodes;
  double* peaks = rows.peaks;
  double* outer_weights = peaks + R * max_nodes;
  double* inner_weights = outer_weights + R * max_nodes;

  for (const Side side : {left, right}) {
    const double share = domain.outer_share_of_state(domain.face(element, side), side);
    lanes.each_node(nodes, [&](int k) {
      const OuterNode outer = outer_node(domain, maxwellians, element, side, k);
      if (share > 0) fill_gaussian(lanes, domain.velocities, outer.M, rows.outer_gaussians + k * size);
      lanes.once([&] {
        for (int r = 0; r < R; ++r) {
          const int i = r * max_nodes + k;
          peaks[i] = reduced_peak(domain.gas, maxwellians(element, k), r);
          inner_weights[i] = (1 - share) * basis.trace[side][k] * peaks[i];
          outer_weights[i] = share * outer.weight * reduced_peak(domain.gas, outer.M, r);
        }
      });
    });
    lanes.each_velocity_of_element(0, size, [&](int j) {
      for (int r = 0; r < R; ++r) {
        const auto trace = [&](const double* weights, const double* gaussians) {
          return combine(nodes, weights + r * max_nodes, [&](int m) { return Lanes::load(gaussians + m * size + j); });
        };
        Pack value = share < 1 ? trace(inner_weights, rows.gaussians) : Pack(0.0);
        if (share > 0) value += trace(outer_weights, rows.outer_gaussians);
        Lanes::store(rows.faces + (side * R + r) * size + j, value);
      }
    });
  }
  for (int r = 0; r < R; ++r) {
    const auto face = [&](Side side) { return Rows{rows.faces + (side * R + r) * size, 0, basis.weight, 1}; };
    const Rows nodal{rows.gaussians, size, peaks + r * max_nodes, 1};
    advect(lanes, domain, element, 0, size, nodal, face(left), face(right), source + r * size);
  }
}

}  // namespace rarefy::kernels
