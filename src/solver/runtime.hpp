// The life of Kokkos, and what this build runs on.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "model/problem.hpp"
#include "model/ranks.hpp"

namespace rarefy {

// Starts Kokkos until the process ends, unless it is running. threads = 0 leaves their number to OpenMP.
// A program that starts and stops Kokkos itself need only do so around its simulations.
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

// What the GPU form of a problem takes beside its arrays, at most: scratch that shared memory cannot hold, and the
// stacks that the driver sets aside for all the threads that the device could run.
double device_overhead_bytes(const Problem& problem);

struct KernelTime {
  std::string name;
  std::int64_t launches = 0;
  double seconds = 0;
};

// Times each kernel while it lives, in place of any Kokkos tool that is loaded.
class KernelProfile {
 public:
  KernelProfile();
  KernelProfile(const KernelProfile&) = delete;
  KernelProfile& operator=(const KernelProfile&) = delete;
  ~KernelProfile();

  [[nodiscard]] static std::vector<KernelTime> times();  // slowest first
};

}  // namespace rarefy
