// A GPU gets a copy of a kernel's bytes, and can follow only the pointers among them that lead into Views.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace rarefy::race {

struct HostPointer : std::logic_error {
  using std::logic_error::logic_error;
};

// From now on, notes where each View lies.
void watch_views();

// Throws HostPointer if a word of these bytes is an address of the process that is in no View.
void refuse_host_addresses(const std::string& label, const void* bytes, std::size_t count);

template <class Kernel>
void refuse_host_pointers([[maybe_unused]] const std::string& label, [[maybe_unused]] Kernel kernel) {
#ifndef __clang__                    // which lacks this, so there the test of this check fails
  __builtin_clear_padding(&kernel);  // it holds whatever lay on the stack
  refuse_host_addresses(label, &kernel, sizeof kernel);
#endif
}

}  // namespace rarefy::race
