#include "solver/runtime/runtime.hpp"

#include <algorithm>
#include <thread>
#include <utility>

#include "base/errors.hpp"
#include "build_facts.hpp"
#include "kernels/backend/portability.hpp"
#include "solver/runtime/device.hpp"

namespace rarefy {
namespace {

bool started_here = false;

}  // namespace

void start_runtime(int threads) { start_runtime_among(one_rank(), threads); }

void start_runtime_among(const Ranks& ranks, int threads) {
  if (Kokkos::is_initialized()) return;
  if (const std::optional<std::string> why = why_no_gpu()) throw InputError(*why);
  kernels::start_kokkos(threads, device_number(ranks));
  started_here = true;
}

int threads_for(std::int64_t unknowns, const Ranks& ranks) {
  constexpr std::int64_t unknowns_for_a_thread = 5000;
  if (std::getenv("OMP_NUM_THREADS") != nullptr) return 0;
  // A launcher may bind several ranks to the same cores, or none to any.
  const int share = static_cast<int>(std::thread::hardware_concurrency()) / ranks.place().size_on_machine;
  const int cores = std::clamp(share, 1, kernels::host_cores());
  return static_cast<int>(std::clamp<std::int64_t>(unknowns / ranks.size() / unknowns_for_a_thread, 1, cores));
}

void stop_runtime() {
  if (std::exchange(started_here, false)) Kokkos::finalize();
}

std::string version() { return RAREFY_VERSION; }
std::string compiler() { return RAREFY_COMPILER; }
std::string backend_name() { return kernels::Device::name(); }
bool backend_is_gpu() { return RAREFY_GPU != 0; }
std::string kokkos_version() { return kernels::kokkos_version(); }

int thread_count() {
  start_runtime();
  return kernels::concurrency();
}

}  // namespace rarefy
