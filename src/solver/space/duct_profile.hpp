// Poiseuille's flow in a duct of any cross-section, which a boundary in three dimensions gives.
#pragma once

#include <vector>

#include "solver/space/rims.hpp"

namespace rarefy {

// At each of these points, which are all of one boundary: the solution of -div grad u = 1 that is zero at the rims
// whose walls accommodate. None, if a part of the boundary has no such rim.
std::vector<double> duct_profile(const NodalMesh& nodal, const std::vector<FacePoint>& points,
                                 const std::vector<Rim>& rims);

}  // namespace rarefy
