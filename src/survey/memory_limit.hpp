// The memory that a run may take on this machine.
#pragma once

#include <filesystem>

namespace rarefy {

// In bytes, for all processes of the job together: the least of the machine's memory, the limits of this process's
// control groups, and what Slurm granted. /proc and /sys are looked for under `root`.
double job_memory(const std::filesystem::path& root = "/");

}  // namespace rarefy
