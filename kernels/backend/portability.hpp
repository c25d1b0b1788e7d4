// Everything that differs between backends, and between Kokkos 3.4, 4 and 5, is settled here.
#pragma once

// GCC 12 warns of the operands that its own AVX-512 header leaves undefined on purpose.
#if defined(__AVX512F__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#endif

#include <Kokkos_Core.hpp>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>

// To nvcc, a host function called on the device is only a warning. Kokkos 3.4's wrapper drops the flag that changes
// that.
#ifdef __NVCC_DIAG_PRAGMA_SUPPORT__
#pragma nv_diag_error 20011, 20013, 20014, 20015
#endif

#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP) || defined(KOKKOS_ENABLE_SYCL) || defined(RAREFY_RACE)
#define RAREFY_GPU 1
#define RAREFY_UNROLL
#define RAREFY_UNROLL_EVERYWHERE _Pragma("unroll")
#define RAREFY_KEEP_LOOP _Pragma("unroll 1")
#define RAREFY_OUT_OF_LINE KOKKOS_FORCEINLINE_FUNCTION
#else
#define RAREFY_GPU 0
#define RAREFY_UNROLL_EVERYWHERE RAREFY_UNROLL
#define RAREFY_KEEP_LOOP _Pragma("GCC unroll 1")
#ifdef RAREFY_QUICK_BUILD  // for checks that need no speed: flat, unrolled functions take minutes to compile
#undef KOKKOS_FORCEINLINE_FUNCTION
#define KOKKOS_FORCEINLINE_FUNCTION inline
#define RAREFY_UNROLL
#define RAREFY_OUT_OF_LINE __attribute__((noinline))
#else
#define RAREFY_UNROLL _Pragma("GCC unroll 32")
// For large loops that many kernels share: one copy on the host, inlined on a GPU, where calls cost registers.
#define RAREFY_OUT_OF_LINE __attribute__((noinline, flatten))
#endif
#endif

// For a struct of many Views that each launch copies. Inlined, those copies would be a quarter of the solver's code.
#if RAREFY_GPU
#define RAREFY_COPY_OUT_OF_LINE(Type) Type() = default
#else
// NOLINTBEGIN(bugprone-macro-parentheses): it is a type
#define RAREFY_COPY_OUT_OF_LINE(Type)                    \
  __attribute__((noinline)) Type(const Type&) = default; \
  __attribute__((noinline)) ~Type() = default;           \
  Type& operator=(const Type&) = default;                \
  Type() = default
// NOLINTEND(bugprone-macro-parentheses)
#endif

namespace rarefy::kernels {

using Device = Kokkos::DefaultExecutionSpace;

template <class Data>
using Array = Kokkos::View<Data, Kokkos::LayoutRight, Device>;

template <class Value>
using List = Array<Value*>;

// What kernels take: it owns nothing, so a launch touches no reference count.
template <class Data>
using Span = Kokkos::View<Data, Kokkos::LayoutRight, Device, Kokkos::MemoryUnmanaged>;

// Several sums in one reduction over vector lanes.
template <int Count, class Real = double>
struct Sums {
  Real of[Count];

  KOKKOS_FORCEINLINE_FUNCTION Sums() {
    for (int i = 0; i < Count; ++i) of[i] = 0;
  }
  KOKKOS_FORCEINLINE_FUNCTION Real operator[](int i) const { return of[i]; }
  KOKKOS_FORCEINLINE_FUNCTION Sums& operator+=(const Sums& other) {
    for (int i = 0; i < Count; ++i) of[i] += other.of[i];
    return *this;
  }
#if KOKKOS_VERSION < 40000
  KOKKOS_FORCEINLINE_FUNCTION void operator+=(const volatile Sums& other) volatile {
    for (int i = 0; i < Count; ++i) of[i] = of[i] + other.of[i];
  }
#endif
};

// On a host, fetches the value so far ahead into the cache. GCC takes a function that only prefetches for one without
// effect, and drops the call unless it is inlined first.
#if RAREFY_GPU
KOKKOS_FORCEINLINE_FUNCTION void prefetch(const void* /*from*/, long /*ahead*/) {}
#else
template <class T>
__attribute__((always_inline)) inline void prefetch(const T* from, long ahead) {
  // As a number, since it may lie beyond the array.
  const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(from) + ahead * sizeof(T);
  __builtin_prefetch(reinterpret_cast<const void*>(address), 0, 2);  // NOLINT(performance-no-int-to-ptr)
}
#endif

// For all of so many values.
template <class T>
KOKKOS_FORCEINLINE_FUNCTION void prefetch_values(const T* first, int count) {
  for (long byte = 0; byte < count * static_cast<long>(sizeof(T)); byte += 64)
    prefetch(reinterpret_cast<const char*>(first), byte);
}

// The tails of a cold gas underflow, and x86 takes a hundred cycles for each operation on a subnormal number.
// While this lives, its thread takes them as zero.
#if !RAREFY_GPU && defined(__SSE2__)
class FlushToZero {
 public:
  FlushToZero() { __builtin_ia32_ldmxcsr(saved_ | 0x8040U); }
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;
  ~FlushToZero() { __builtin_ia32_ldmxcsr(saved_); }

 private:
  unsigned saved_ = __builtin_ia32_stmxcsr();
};
#else
struct FlushToZero {};
#endif

// It is a static member in Kokkos 3.4 only.
inline int concurrency() { return Device().concurrency(); }  // NOLINT(readability-static-accessed-through-instance)

inline int host_cores() {
#ifdef KOKKOS_ENABLE_OPENMP
  return omp_get_num_procs();
#else
  return 1;
#endif
}

// threads = 0 leaves the choice to OpenMP, and device = -1 to Kokkos.
inline void start_kokkos(int threads, int device) {
#ifdef KOKKOS_ENABLE_OPENMP
  // Kokkos first counts threads by starting a full team, which takes milliseconds that a small run would notice.
  if (threads > 0) omp_set_num_threads(threads);
#endif
#if KOKKOS_VERSION >= 30700
  Kokkos::InitializationSettings settings;
  settings.set_disable_warnings(true);
  if (threads > 0) settings.set_num_threads(threads);
  if (device >= 0) settings.set_device_id(device);
  if (const char* tools = std::getenv("KOKKOS_PROFILE_LIBRARY")) settings.set_tools_libs(tools);
#else
  Kokkos::InitArguments settings;
  settings.disable_warnings = true;
  if (threads > 0) settings.num_threads = threads;
  if (device >= 0) settings.device_id = device;
  if (const char* tools = std::getenv("KOKKOS_TOOLS_LIBS")) settings.tool_lib = tools;
#endif
  Kokkos::initialize(settings);
}

inline std::string kokkos_version() {
  return std::to_string(KOKKOS_VERSION / 10000) + "." + std::to_string(KOKKOS_VERSION / 100 % 100) + "." +
         std::to_string(KOKKOS_VERSION % 100);
}

}  // namespace rarefy::kernels

template <int Count, class Real>
struct Kokkos::reduction_identity<rarefy::kernels::Sums<Count, Real>> {
  KOKKOS_FORCEINLINE_FUNCTION static rarefy::kernels::Sums<Count, Real> sum() { return {}; }
};
