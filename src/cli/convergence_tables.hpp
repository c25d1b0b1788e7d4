// What `rarefy converge` prints.
#pragma once

#include "run/convergence.hpp"

namespace rarefy {

// The differences of the density and of g.
std::string state_table(const std::vector<ConvergenceRow>& rows);

// Those of every field, and the extrapolated values of the fields and the loads.
std::string extrapolation_tables(const std::vector<ConvergenceRow>& rows);

}  // namespace rarefy
