#include "race/arguments.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <Kokkos_Core.hpp>
#include <cstring>
#include <map>

namespace rarefy::race {
namespace {

std::map<const char*, const char*> view_ends;  // by their starts

void note_view(Kokkos_Profiling_SpaceHandle /*space*/, const char* /*label*/, const void* at, uint64_t bytes) {
  const auto* header = static_cast<const char*>(at);
  view_ends[header] = header + sizeof(Kokkos::Impl::SharedAllocationHeader) + bytes;
}

void forget_view(Kokkos_Profiling_SpaceHandle /*space*/, const char* /*label*/, const void* at, uint64_t /*bytes*/) {
  view_ends.erase(static_cast<const char*>(at));
}

bool is_in_view(const char* at) {
  const auto next = view_ends.upper_bound(at);
  return next != view_ends.begin() && at <= std::prev(next)->second;
}

// Numbers are no addresses: a double is too large, and so is a pair of counts unless the second is near 2^15.
bool is_mapped(char* at) {
  const auto address = reinterpret_cast<uintptr_t>(at);
  unsigned char is_resident = 0;
  return address >> 46U == 1 && mincore(at - address % getpagesize(), 1, &is_resident) == 0;
}

}  // namespace

void watch_views() {
  Kokkos::Tools::Experimental::set_allocate_data_callback(note_view);
  Kokkos::Tools::Experimental::set_deallocate_data_callback(forget_view);
}

void refuse_host_addresses(const std::string& label, const void* bytes, size_t count) {
  for (size_t offset = 0; offset + sizeof(char*) <= count; offset += sizeof(char*)) {
    char* word = nullptr;
    std::memcpy(&word, static_cast<const char*>(bytes) + offset, sizeof word);
    if (!is_in_view(word) && is_mapped(word))
      throw HostPointer(label + " holds a pointer to the host's memory, at its byte " + std::to_string(offset));
  }
}

}  // namespace rarefy::race
