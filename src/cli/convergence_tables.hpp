// What `rarefy converge` prints.
#pragma once

#include "run/convergence.hpp"

namespace rarefy {

std::string convergence_tables(const std::vector<ConvergenceRow>& rows);

}  // namespace rarefy
