// Scheme I's source before its projection: the DG divergence of v M, with traces of the nodal Maxwellians at faces.
#pragma once

#include "kernels/gas/modulated_maxwellian.hpp"
#include "kernels/upwind_flux.hpp"

namespace rarefy::kernels {

// The Maxwellian at node m of whatever lies across a line's face, and its weight in the face value.
struct OuterNode {
  Maxwellian M;
  double weight;
};

KOKKOS_FORCEINLINE_FUNCTION OuterNode outer_node(const Domain& domain, const Span<const Maxwellian**>& maxwellians,
                                                 const Line& line, Side side, int m) {
  const Basis& basis = *domain.basis;
  const Face kind = domain.face(line, side);
  if (kind == Face::interior) {
    const Line next = domain.neighbour(line, side);
    return {maxwellians(next.element, next.node(m)), basis.trace[opposite(side)][m]};
  }
  if (kind == Face::shared) {
    return {domain.ends.maxwellians[domain.point(line, side) * domain.order + m], basis.trace[opposite(side)][m]};
  }
  if (kind == Face::fixed) {
    return {maxwellian(domain.gas.primitive(domain.ends.state(domain.point(line, side)))), basis.weight[m]};
  }
  Maxwellian M = maxwellians(line.element, line.node(m));
  const Conserved centre = reflected(Conserved{0, M.centre_x, M.centre_y, 0}, domain.turn(line, side));
  M.centre_x = centre.x;
  M.centre_y = centre.y;
  return {M, basis.trace[side][m]};
}

// Scratch rows for one element.
struct MaxwellianRows {
  const double* gaussians;  // (node, size), already filled
  double* outer_gaussians;  // (node of a line, size)
  double* faces;            // (side, velocity)
  double* peaks;            // (3, distribution, max_nodes): a line's peaks, then their outer and inner face weights
};

// One line's share of the rows `source` (node, velocity).
template <class S, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION void maxwellian_transport(const Lanes& lanes, const Domain& domain,
                                                      const Span<const Maxwellian**>& maxwellians, const Line& line,
                                                      const MaxwellianRows& rows, double* source) {
  using Pack = typename Lanes::Pack;
  constexpr int R = S::distributions;
  const Basis& basis = *domain.basis;
  const int size = domain.velocities.size;
  const int nodes = domain.order;
  const double* gaussians = rows.gaussians + line.first * size;
  double* peaks = rows.peaks;
  double* outer_weights = peaks + R * max_nodes;
  double* inner_weights = outer_weights + R * max_nodes;

  for (const Side side : {left, right}) {
    const double share = domain.outer_share_of_state(line, side);
    lanes.each_node(nodes, [&](int m) {
      const OuterNode outer = outer_node(domain, maxwellians, line, side, m);
      if (share > 0) fill_gaussian<S::axes>(lanes, domain.velocities, outer.M, rows.outer_gaussians + m * size);
      lanes.once([&] {
        for (int r = 0; r < R; ++r) {
          const int i = r * max_nodes + m;
          peaks[i] = reduced_peak<S::axes>(domain.gas, maxwellians(line.element, line.node(m)), r);
          inner_weights[i] = (1 - share) * basis.trace[side][m] * peaks[i];
          outer_weights[i] = share * outer.weight * reduced_peak<S::axes>(domain.gas, outer.M, r);
        }
      });
    });
    lanes.each_velocity_of_element(0, size, [&](int j) {
      for (int r = 0; r < R; ++r) {
        const auto trace = [&](const double* weights, const double* first, int stride) {
          return combine(nodes, weights + r * max_nodes, [&](int m) { return Lanes::load(first + m * stride + j); });
        };
        Pack value = share < 1 ? trace(inner_weights, gaussians, line.stride * size) : Pack(0.0);
        if (share > 0) value += trace(outer_weights, rows.outer_gaussians, size);
        Lanes::store(rows.faces + (side * R + r) * size + j, value);
      }
    });
  }
  for (int r = 0; r < R; ++r) {
    const auto face = [&](Side side) { return Rows{rows.faces + (side * R + r) * size, 0, basis.weight, 1}; };
    const Rows nodal{gaussians, line.stride * size, peaks + r * max_nodes, 1};
    if (line.is_curved) {
      advect_curved(lanes, domain, line, nodal, {face(left), face(left)}, {face(right), face(right)},
                    source + r * size);
    } else {
      advect<S::axes>(lanes, domain, line, 0, size, nodal, face(left), face(right), source + r * size);
    }
  }
}

}  // namespace rarefy::kernels
