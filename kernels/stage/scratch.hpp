// How the stage kernels divide an element's scratch memory.
#pragma once

#include "kernels/dg/domain.hpp"

namespace rarefy::kernels {

struct Scratch {
  double* gaussians;  // (node, size)
  double* spare;      // (node, size)
  double* transport;  // (node, velocity)
  double* slopes;     // (node, axis, 3)
  double* source;     // (node, velocity). From here on, only for Scheme I and the direct solver
  double* faces;      // (side, velocity)
  double* peaks;

  KOKKOS_FORCEINLINE_FUNCTION Scratch(const Domain& domain, double* memory)
      : gaussians(memory),
        spare(gaussians + domain.nodes * domain.velocities.size),
        transport(spare + domain.nodes * domain.velocities.size),
        slopes(transport + domain.nodes * domain.row_size()),
        source(slopes + slopes_size(domain)),
        faces(source + domain.nodes * domain.row_size()),
        peaks(faces + 2 * domain.row_size()) {}

  // Whole packs, so that the rows after them stay aligned.
  KOKKOS_FORCEINLINE_FUNCTION static int slopes_size(const Domain& domain) { return 8 * domain.nodes; }

  // For each line, the kernel of the ends needs as much as two nodes do.
  static int size(const Domain& domain, bool source_rows) {
    const int common = larger(domain.nodes, 2) * (2 * domain.velocities.size + domain.row_size()) + slopes_size(domain);
    return !source_rows ? common
                        : common + (domain.nodes + 2) * domain.row_size() + 3 * domain.gas.distributions * max_nodes;
  }
};

}  // namespace rarefy::kernels
