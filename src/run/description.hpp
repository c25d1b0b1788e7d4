// A case and the progress of its search, in words.
#pragma once

#include <string>

#include "case/case.hpp"
#include "model/results.hpp"

namespace rarefy {

// What `rarefy check` prints: a valid case file with every default filled in, and what follows from it as comments.
std::string describe(const Case& of);

// "24 x 24 velocities".
std::string describe(const VelocitySettings& grid, int axes);

// One line, with the residual and the loads.
std::string describe(const SteadyOutcome& so_far);

}  // namespace rarefy
