// Lays the program's memory out so that pages can protect it: the C++ heap in one piece, and each View's data on pages
// of its own. It serves one thread.
#pragma once

#include <cstddef>

namespace rarefy::spaces {

inline constexpr std::size_t page = 4096;
inline constexpr std::size_t view_header = 128;  // Kokkos's label and record, which come just before the data

struct Pages {
  char* start;
  std::size_t bytes;

  [[nodiscard]] bool hold(const void* at) const { return at >= start && at < start + bytes; }
};

Pages heap_pages();

// While false, new memory comes from the C library, and is never protected. That is for Kokkos's own.
inline bool lays_out = false;

// So does a block of this size. Kokkos 5 makes one for each handle of an execution space, and counts in it at a launch.
inline std::size_t handle_bytes = 0;
inline std::size_t latest_bytes = 0;  // that new was asked for

}  // namespace rarefy::spaces
