// Where the program turns into another.
#pragma once

#include <string>
#include <vector>

namespace rarefy {

// The Python package draws the pictures.
[[noreturn]] void hand_over_to_python(const std::vector<std::string>& words);

// rarefy-mpi takes a run that a launcher started on several ranks. Returns if this is none, or there is no rarefy-mpi.
void hand_over_to_mpi(const std::vector<std::string>& words);

}  // namespace rarefy
