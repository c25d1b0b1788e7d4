// Where the mesh does not resolve a flow, the fluid equations may have no solution with gas at every node. So an
// element is drawn toward its mean once a node has under half of that density or temperature, and ever more strongly as
// they near zero. That conserves, and the mean alone is a finite volume, which stays positive.
#pragma once

#include "kernels/fluid/mesh.hpp"
#include "kernels/fluid/safeguards.hpp"

namespace rarefy::kernels {

struct Flattening {
  // Of an element with this gas(k) at its nodes.
  template <class AtNode>
  KOKKOS_FUNCTION Flattening(const FluidMesh& mesh, int element, const AtNode& gas)
      : level(mesh.mean(element, [&](int k) { return mesh.gas.conserved(gas(k)); })) {
    const double volume = mesh.volume(element);
    const Primitive mean = mesh.gas.primitive(level);
    const auto barrier = [](double ratio) { return std::pow(larger(safeguards::flattened_below / ratio - 1, 0.0), 2); };
    double strength = 0;
    for (int k = 0; k < mesh.nodes_each; ++k) {
      const Primitive w = gas(k);
      strength += mesh.nodes[element * mesh.nodes_each + k].weight / volume *
                  (barrier(w.density / mean.density) + barrier(w.temperature / mean.temperature));
    }
    double perimeter = 0;
    for (int p = 0; p < mesh.points_each; ++p) perimeter += mesh.points[element * mesh.points_each + p].weight;
    rate = strength * (mesh.gas.sound_speed(mean) + magnitude(mean.u)) * perimeter / volume;
  }

  // The term beside the divergence, at a node with this U.
  KOKKOS_FORCEINLINE_FUNCTION Conserved operator()(const Conserved& U) const { return rate * (U - level); }

  Conserved level;
  double rate;
};

}  // namespace rarefy::kernels
