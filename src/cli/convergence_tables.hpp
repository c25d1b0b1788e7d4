// What `rarefy converge` prints.
#pragma once

#include "run/convergence.hpp"

namespace rarefy {

// The differences between the meshes; each load on them; and its two errors.
std::string convergence_tables(const Study& study);

}  // namespace rarefy
