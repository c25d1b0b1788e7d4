// What `rarefy check` prints: a valid case file with every default filled in, and what follows from it as comments.
#pragma once

#include <string>

#include "case/case.hpp"

namespace rarefy {

std::string describe(const Case& of);

}  // namespace rarefy
