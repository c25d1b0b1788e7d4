// Where the mesh does not resolve a flow, the fluid equations may have no solution with gas at every node. So an
// element is drawn toward its mean once a node has under half of that density or temperature, and ever more strongly as
// they near zero. That conserves, and the mean alone is a finite volume, which stays positive.
#pragma once

#include "solver/steady/problem/whole_mesh.hpp"

namespace rarefy {

using NodeRates = std::array<kernels::Conserved, kernels::most_nodes<max_axes>>;

// The term beside the divergence at each node, given the element's gas. Returns false, and sets none, if it is zero.
bool flattening(const WholeMesh& mesh, int element, const kernels::Primitive* gas, NodeRates& rates);

}  // namespace rarefy
