// The DG operators of the reference element, and the upwind matrices of a grid, in each precision that a problem needs.
#pragma once

#include <vector>

#include "kernels/dg/domain.hpp"
#include "solver/space/tables.hpp"

namespace rarefy {

kernels::Basis nodal_operators(int nodes);

// Sets the domain's operators, for this eps at its nodes (element, node) and its faces (element, line, side).
void set_operators(const std::vector<double>& at_nodes, const std::vector<double>& at_faces, bool with_floats,
                   kernels::Domain& domain, Tables& tables);

}  // namespace rarefy
