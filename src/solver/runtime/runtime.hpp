// The life of Kokkos, and what this build runs on.
#pragma once

#include <cstdint>
#include <string>

#include "base/ranks.hpp"

namespace rarefy {

// Starts Kokkos until the process ends, unless it is running. threads = 0 leaves their number to OpenMP.
// A program that starts and stops Kokkos itself need only do so around its simulations.
// Throws InputError if the backend needs a GPU, and there is none.
void start_runtime(int threads = 0);

// Likewise, with one GPU for each rank of a machine in turn.
void start_runtime_among(const Ranks& ranks, int threads = 0);

// The threads worth starting for one problem, or 0 if OMP_NUM_THREADS names them. Threads with little to do mostly wait
// for one another, which on a busy machine takes many times the work.
int threads_for(std::int64_t unknowns, const Ranks& ranks = one_rank());

// Stops Kokkos now, if start_runtime started it. No simulation may be alive.
void stop_runtime();

std::string version();
std::string compiler();
std::string backend_name();  // "OpenMP", "Cuda", "HIP", "SYCL" or "Serial"
bool backend_is_gpu();
std::string kokkos_version();
int thread_count();

}  // namespace rarefy
