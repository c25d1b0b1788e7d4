// Copies of whole Views, and between them and the host's vectors. Those go through create_mirror, so that a missing
// copy fails on a CPU too. All go as bytes, or Kokkos would compile its general copy for each type and rank.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "kernels/backend/portability.hpp"

namespace rarefy {

template <class View>
auto bytes_of(const View& view) {
  using Bytes = Kokkos::View<char*, Kokkos::LayoutRight, typename View::memory_space, Kokkos::MemoryUnmanaged>;
  return Bytes(const_cast<char*>(reinterpret_cast<const char*>(view.data())), view.size() * sizeof(*view.data()));
}

// Within the device's memory, the host does not wait for it.
template <class To, class From>
void copy_view(const To& to, const From& from) {
  using Memory = kernels::Device::memory_space;
  if constexpr (std::is_same_v<typename To::memory_space, Memory> &&
                std::is_same_v<typename From::memory_space, Memory>) {
    Kokkos::deep_copy(kernels::Device(), bytes_of(to), bytes_of(from));
  } else {
    Kokkos::deep_copy(bytes_of(to), bytes_of(from));
  }
}

template <class View>
void clear_view(const View& view) {
  Kokkos::deep_copy(kernels::Device(), bytes_of(view), char{0});
}

template <class View, class Value>
void upload(const View& view, const std::vector<Value>& values) {
  const auto host = Kokkos::create_mirror(bytes_of(view));
  std::copy(values.begin(), values.end(), reinterpret_cast<typename View::value_type*>(host.data()));
  copy_view(view, host);
}

template <class View>
auto download(const View& view) {
  const auto host = Kokkos::create_mirror(bytes_of(view));
  copy_view(host, view);
  const auto* first = reinterpret_cast<typename View::const_value_type*>(host.data());
  return std::vector<typename View::non_const_value_type>(first, first + view.size());
}

template <class Stored = void, class Value>
auto uploaded(const std::string& label, const std::vector<Value>& values) {
  kernels::Array<std::conditional_t<std::is_void_v<Stored>, Value, Stored>*> array(label, values.size());
  upload(array, values);
  return array;
}

}  // namespace rarefy
