// A velocity grid like another, with more or fewer points. They lie in other directions too.
#pragma once

#include "model/problem.hpp"

namespace rarefy {

using VelocityCount = int VelocitySettings::*;

// Those that this grid has. A cube has one, and stays a cube.
std::vector<VelocityCount> counts_of(const VelocitySettings& grid);

// These counts change by about this factor, as far as the rule allows. With `resizes_box`, that follows a little.
VelocitySettings resized(VelocitySettings grid, double factor, const std::vector<VelocityCount>& counts,
                         bool resizes_box);

}  // namespace rarefy
