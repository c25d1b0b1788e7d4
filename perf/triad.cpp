#include "triad.hpp"

#include <algorithm>

#include "kernels/backend/simd_lanes.hpp"
#include "solver/runtime/device.hpp"
#include "solver/runtime/runtime.hpp"

namespace rarefy {
namespace {

// A GPU's memory is only kept busy if each thread asks for this much at once.
struct alignas(16) Run {
  static constexpr int length = 4;
  double of[length];
};

struct Triad {
  Run* a;
  const Run* b;
  const Run* c;

  KOKKOS_FUNCTION void operator()(long i) const {
    Run sum = b[i];
    const Run other = c[i];
    for (int k = 0; k < Run::length; ++k) sum.of[k] += 3 * other.of[k];
    a[i] = sum;
  }
};

}  // namespace

double time_triad(size_t elements) {
  const size_t runs = (elements + Run::length - 1) / Run::length;
  const kernels::Array<Run*> a("a", runs);
  const kernels::Array<Run*> b("b", runs);
  const kernels::Array<Run*> c("c", runs);
  Kokkos::deep_copy(b, Run{{0.1, 0.2, 0.3, 0.7}});
  Kokkos::deep_copy(c, Run{{1.3, 1.7, 1.9, 2.3}});
  const Kokkos::RangePolicy<kernels::Device, Kokkos::IndexType<long>> all(0, static_cast<long>(runs));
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
