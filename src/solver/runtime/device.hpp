// Which GPU a rank has, and what it holds.
#pragma once

#include <exception>
#include <optional>
#include <string>

#include "base/ranks.hpp"
#include "model/gpu.hpp"
#include "model/problem.hpp"

namespace rarefy {

// The cause and the remedy, if this build needs a GPU and finds none.
std::optional<std::string> why_no_gpu();

// On the device or on the host.
bool is_out_of_memory(const std::exception& error);

// To the system. The host would otherwise keep what small arrays leave, beside each large one that follows.
void return_freed_memory();

// The ranks of a machine take its GPUs in turn. -1 leaves the choice to Kokkos.
int device_number(const Ranks& ranks);

// None on a CPU, or if none answers. All ranks must ask together. It does not start Kokkos.
std::optional<Gpu> gpu_of(const Ranks& ranks);

// What is left of that GPU's memory now. It starts Kokkos.
std::optional<double> free_gpu_bytes(const Ranks& ranks);

// What the GPU form of a problem with so many entries of g takes beside its arrays, at most: scratch that shared memory
// cannot hold, and the stacks that the driver sets aside for all the threads that the device could run.
double device_overhead_bytes(const Problem& problem, int axes, double entries, int threads);

}  // namespace rarefy
