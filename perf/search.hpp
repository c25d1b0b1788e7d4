// Times the steady search of an example.
#pragma once

#include "model/results.hpp"
#include "stage.hpp"

namespace rarefy {

// In seconds: the whole search, its part outside kernels, its sweeps, and each part of its profile. Its answer is this
// load of this boundary.
Json time_search(const Case& of, const std::string& boundary, double BoundaryLoad::*load);

}  // namespace rarefy
