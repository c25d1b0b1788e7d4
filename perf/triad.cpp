#include "triad.hpp"

#include <algorithm>

#include "kernels/backend/simd_lanes.hpp"
#include "solver/runtime/device.hpp"
#include "solver/runtime/runtime.hpp"

namespace rarefy {
namespace {

struct Triad {
  double* a;
  const double* b;
  const double* c;

  KOKKOS_FUNCTION void operator()(long i) const { a[i] = b[i] + 3 * c[i]; }
};

}  // namespace

double time_triad(size_t elements) {
  const kernels::Array<double*> a("a", elements);
  const kernels::Array<double*> b("b", elements);
  const kernels::Array<double*> c("c", elements);
  Kokkos::deep_copy(b, 1.0);
  Kokkos::deep_copy(c, 2.0);
  const Kokkos::RangePolicy<kernels::Device, Kokkos::IndexType<long>> all(0, static_cast<long>(elements));
  double best = 1e300;
  for (size_t pass = 0; pass < 5 + 50000000 / elements; ++pass) {
    const Kokkos::Timer timer;
    Kokkos::parallel_for("triad", all, Triad{a.data(), b.data(), c.data()});
    Kokkos::fence();
    best = std::min(best, timer.seconds());
  }
  return best / static_cast<double>(elements);
}

std::string describe_device() {
  start_runtime();
#if RAREFY_GPU
  const std::optional<Gpu> gpu = gpu_of(one_rank());
  return gpu ? gpu->name + ", " + std::to_string(std::lround(gpu->bytes / 1e9)) + " GB" : "an unnamed device";
#else
  return "SIMD packs of " + std::to_string(kernels::pack_width<double>) + " doubles";
#endif
}

}  // namespace rarefy
