// Solves  (shift + nu / eps + v d/dx) z = r  for each velocity, element after element in its direction of flight.
// That is the equation for g without what couples the velocities: the projection, the collision target and the walls.
#pragma once

#include <KokkosBatched_LU_Decl.hpp>
#include <KokkosBatched_LU_Serial_Impl.hpp>
#include <KokkosBatched_SolveLU_Decl.hpp>

#include "kernels/steady/unknowns.hpp"

namespace rarefy::kernels {

struct Sweep {
  Unknowns unknowns;
  const Maxwellian* maxwellians;
  double shift;
  Vector residual, correction;

  KOKKOS_FUNCTION void operator()(int i) const {
    namespace batched = KokkosBatched;
    const Domain& domain = unknowns.domain;
    const Basis& basis = *domain.basis;
    const int nodes = domain.nodes;
    const double v = domain.velocities.v[i % domain.velocities.size];
    const Side entry = v >= 0 ? left : right;
    const Side exit = opposite(entry);
    double storage[max_nodes * (max_nodes + 1)];
    const Span<double**> matrix(storage + max_nodes, nodes, nodes);
    const Span<double**> z(storage, nodes, 1);

    double inflow = 0;
    for (int count = 0; count < domain.elements; ++count) {
      const int element = entry == left ? count : domain.elements - 1 - count;
      const double speed = v * domain.inverse_width(element);
      for (int k = 0; k < nodes; ++k) {
        const int node = element * nodes + k;
        for (int m = 0; m < nodes; ++m)
          matrix(k, m) = speed * (basis.volume[k][m] + basis.lift[exit][k] * basis.trace[exit][m]);
        matrix(k, k) += shift + unknowns.relaxation_rate(node, maxwellians[node]);
        z(k, 0) = unknowns.at(residual, node)[i] / unknowns.weight_of_g(node, maxwellians[node]) -
                  speed * basis.lift[entry][k] * inflow;
      }
      batched::SerialLU<batched::Algo::LU::Unblocked>::invoke(matrix);
      batched::SerialSolveLU<batched::Trans::NoTranspose, batched::Algo::SolveLU::Unblocked>::invoke(matrix, z);
      for (int k = 0; k < nodes; ++k) unknowns.at(correction, element * nodes + k)[i] = z(k, 0);
      inflow = combine(nodes, basis.trace[exit], [&](int m) { return z(m, 0); });
    }
  }
};

}  // namespace rarefy::kernels
