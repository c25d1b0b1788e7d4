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

// As in "8 x 8 elements, 3 x 3 nodes, 24 x 24 velocities".
std::string describe_size(const Problem& problem);

// Names the loads that are less accurate than was asked, but too slight for that to matter.
std::optional<std::string> slight_loads_note(const std::vector<LoadError>& errors);

// A table of the loads that are not zero, each with its error.
std::string describe(const std::vector<LoadError>& errors);

}  // namespace rarefy
