// What CUDA and HIP tell of their GPUs. Kokkos has no words for it that all its releases share.
#pragma once

#include <optional>
#include <string>

#include "kernels/backend/portability.hpp"

namespace rarefy::kernels {

struct DeviceFacts {
  std::string name;
  std::string identity;  // differs between the devices of a machine, however each process numbers them
  double bytes;
  int threads;  // that it can hold at once
};

#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP)
#ifdef KOKKOS_ENABLE_CUDA
#define RAREFY_VENDOR(name) cuda##name
using DeviceProperties = cudaDeviceProp;
// The parts of a divided GPU have one place on the bus.
inline std::string identity_of(const DeviceProperties& of) { return {of.uuid.bytes, sizeof of.uuid.bytes}; }
#else
#define RAREFY_VENDOR(name) hip##name
using DeviceProperties = hipDeviceProp_t;
inline std::string identity_of(const DeviceProperties& of) {
  return std::to_string(of.pciDomainID) + ":" + std::to_string(of.pciBusID) + ":" + std::to_string(of.pciDeviceID);
}
#endif

// The GPUs that this process may use.
inline int device_count() {
  int count = 0;
  return RAREFY_VENDOR(GetDeviceCount)(&count) == RAREFY_VENDOR(Success) ? count : 0;
}

// In the vendor's words, if the backend needs a GPU and has none.
inline std::optional<std::string> lack_of_device() {
  int count = 0;
  const auto status = RAREFY_VENDOR(GetDeviceCount)(&count);
  if (status != RAREFY_VENDOR(Success)) return RAREFY_VENDOR(GetErrorString)(status);
  return count > 0 ? std::nullopt : std::optional<std::string>("none is visible");
}

// Of the device that Kokkos runs on, or before its start of this one. Asking takes none of the device's memory.
inline std::optional<DeviceFacts> device_facts(int device) {
  DeviceProperties of{};
  if (Kokkos::is_initialized() && RAREFY_VENDOR(GetDevice)(&device) != RAREFY_VENDOR(Success)) return std::nullopt;
  if (RAREFY_VENDOR(GetDeviceProperties)(&of, device) != RAREFY_VENDOR(Success)) return std::nullopt;
  return DeviceFacts{of.name, identity_of(of), static_cast<double>(of.totalGlobalMem),
                     of.multiProcessorCount * of.maxThreadsPerMultiProcessor};
}

// Kokkos must be running.
inline std::optional<double> free_device_bytes() {
  size_t free = 0;
  size_t total = 0;
  if (RAREFY_VENDOR(MemGetInfo)(&free, &total) != RAREFY_VENDOR(Success)) return std::nullopt;
  return static_cast<double>(free);
}
#undef RAREFY_VENDOR
#else
inline int device_count() {
#ifdef KOKKOS_ENABLE_SYCL
  return static_cast<int>(sycl::device::get_devices(sycl::info::device_type::gpu).size());
#else
  return 0;
#endif
}
inline std::optional<std::string> lack_of_device() { return std::nullopt; }
inline std::optional<DeviceFacts> device_facts(int /*device*/) { return std::nullopt; }
inline std::optional<double> free_device_bytes() { return std::nullopt; }
#endif

}  // namespace rarefy::kernels
