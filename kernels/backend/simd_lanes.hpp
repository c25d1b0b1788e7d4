// The host form of the loops inside an element: one thread, and a SIMD pack of velocities at a time.
// It has the interface of TeamLanes, so that each formula is written once for both.
#pragma once

#include "kernels/backend/portability.hpp"

#if !RAREFY_GPU
#include "kernels/backend/pack_exp.hpp"
#endif

namespace rarefy::kernels {

#if RAREFY_GPU
inline constexpr int velocity_padding = 4;  // one 32-byte memory sector
#else

struct SimdLanes {
  using Pack = xsimd::batch<double>;
  static constexpr int width = Pack::size;

  double* scratch;

  static Pack load(const double* from) { return Pack::load_unaligned(from); }
  static Pack gather(const double* from, const int* indices) {
    double values[width];
    for (int lane = 0; lane < width; ++lane) values[lane] = from[indices[lane]];
    return load(values);
  }
  static void store(double* to, const Pack& value) { value.store_unaligned(to); }
  static Pack fma(const Pack& a, const Pack& b, const Pack& c) { return xsimd::fma(a, b, c); }
  static Pack exp(const Pack& x) { return pack_exp(x); }
  static Pack min(const Pack& a, const Pack& b) { return xsimd::min(a, b); }
  static Pack max(const Pack& a, const Pack& b) { return xsimd::max(a, b); }
  static Pack abs(const Pack& x) { return xsimd::abs(x); }
  // Neighbouring velocities mostly agree, and one of the two is then spared.
  template <class Then, class Otherwise>
  KOKKOS_FORCEINLINE_FUNCTION static Pack where_positive(const Pack& sign, const Then& then,
                                                         const Otherwise& otherwise) {
    const auto positive = sign > Pack(0.0);
    if (xsimd::all(positive)) return then();
    return xsimd::any(positive) ? xsimd::select(positive, then(), otherwise()) : otherwise();
  }
  // GCC takes a function that only prefetches for one without effect, and drops the call unless it is inlined first.
  __attribute__((always_inline)) static void prefetch(const double* soon_needed) {
    __builtin_prefetch(soon_needed, 0, 2);
  }

  template <class Body>
  void each_node(int nodes, const Body& body) const {
    for (int k = 0; k < nodes; ++k) body(k);
  }
  template <class Body>
  void each_velocity_of_element(int begin, int end, const Body& body) const {
    for (int j = begin; j < end; j += width) body(j);
  }
  template <class Body>
  void each_velocity(int count, const Body& body) const {
    each_velocity_of_element(0, count, body);
  }
  template <int Count, class Body>
  KOKKOS_FORCEINLINE_FUNCTION Sums<Count> sum(int count, const Body& body) const {
    Pack partial[Count];
    for (Pack& pack : partial) pack = Pack(0.0);
    for (int j = 0; j < count; j += width) body(j, partial);
    Sums<Count> total;
    for (int i = 0; i < Count; ++i) total.of[i] = add_lanes(partial[i]);
    return total;
  }
  template <class Value>
  KOKKOS_FORCEINLINE_FUNCTION double largest(int count, const Value& value) const {
    Pack partial(0.0);
    for (int j = 0; j < count; j += width) partial = max(partial, value(j));
    double most = 0;
    for (int lane = 0; lane < width; ++lane) most = larger(most, partial.get(lane));
    return most;
  }
  template <class Body>
  void once(const Body& body) const {
    body();
  }

 private:
  static double add_lanes(const Pack& pack) {
#if XSIMD_VERSION_MAJOR >= 9
    return xsimd::reduce_add(pack);
#else
    return xsimd::hadd(pack);
#endif
  }
};

inline constexpr int velocity_padding = SimdLanes::width;
#endif

constexpr int in_whole_packs(int count) { return (count + velocity_padding - 1) / velocity_padding * velocity_padding; }

}  // namespace rarefy::kernels
