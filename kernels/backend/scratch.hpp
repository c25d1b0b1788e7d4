// The memory that a kernel has for one item of its work: shared memory on a GPU, and a thread's own block on a CPU.
#pragma once

#include "kernels/backend/portability.hpp"

namespace rarefy::kernels {

// What a team may take of a GPU's shared memory, beside Kokkos's own part of 48 kB. Kokkos allows a host less.
inline constexpr size_t most_shared_bytes = (RAREFY_GPU ? 44 : 32) * size_t{1024};
// What all teams together may take of its main memory instead.
inline constexpr size_t workspace_bytes = size_t{128} << 20U;

// Hands that memory out in pieces. Without any it only counts them, which is how a launch learns their size.
class Scratch {
 public:
  KOKKOS_FORCEINLINE_FUNCTION Scratch(void* memory, int threads, int thread)
      : memory_(static_cast<char*>(memory)), threads_(threads), thread_(thread) {}

  // For the whole team.
  template <class T>
  KOKKOS_FORCEINLINE_FUNCTION T* take(int count) {
    return take_share<T>(count, 1, 0);
  }
  // A piece for each thread of the team, of which this is the caller's.
  template <class T>
  KOKKOS_FORCEINLINE_FUNCTION T* take_own(int count) {
    return take_share<T>(count, threads_, thread_);
  }
  KOKKOS_FORCEINLINE_FUNCTION size_t bytes_taken() const { return taken_; }

 private:
  template <class T>
  KOKKOS_FORCEINLINE_FUNCTION T* take_share(int count, int shares, int share) {
    constexpr size_t alignment = RAREFY_GPU ? 8 : 64;
    const size_t bytes = (count * sizeof(T) + alignment - 1) / alignment * alignment;
    const size_t start = taken_ + share * bytes;
    taken_ += shares * bytes;
    return memory_ == nullptr ? nullptr : reinterpret_cast<T*>(memory_ + start);
  }

  char* memory_;
  int threads_, thread_;
  size_t taken_ = 0;
};

// Scratch in the device's main memory: all of it on a CPU, and on a GPU what shared memory cannot hold.
class Workspace {
 public:
  // It grows to what the first launches need.
  char* at_least(size_t bytes) {
    if (memory_.size() < bytes) {
      memory_ = {};
      memory_ = Array<char*>("rarefy::workspace", bytes);
    }
    return memory_.data();
  }

 private:
  Array<char*> memory_;
};

}  // namespace rarefy::kernels
