// Makes a CPU as strict as a GPU. Outside kernels and copies, the pages of Views are shut. Inside kernels, those of the
// C++ heap and of mirrors are. A touch of either ends the program with status 66.
#pragma once

namespace rarefy::spaces {

// Kokkos must be running, on one thread.
void start_guard();

// The kernels that have run with the host's memory shut.
long guarded_launches();

}  // namespace rarefy::spaces
