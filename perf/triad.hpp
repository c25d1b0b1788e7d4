// The yardstick of every kernel: a = b + s c on the device.
#pragma once

#include <cstddef>
#include <string>

namespace rarefy {

// The best of several passes, in seconds for each element.
double time_triad(size_t elements);

// The GPU's name, or the SIMD width on a CPU.
std::string describe_device();

}  // namespace rarefy
