// Copies between the host's vectors and the device's Views.
// They go through create_mirror, so that a missing copy fails on a CPU too.
#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "kernels/dg/domain.hpp"
#include "solver/space/velocity_layout.hpp"

namespace rarefy {

template <class View, class Value>
void upload(const View& view, const std::vector<Value>& values) {
  const auto host = Kokkos::create_mirror(view);
  std::copy(values.begin(), values.end(), host.data());
  Kokkos::deep_copy(view, host);
}

template <class View>
auto download(const View& view) {
  const auto host = Kokkos::create_mirror(view);
  Kokkos::deep_copy(host, view);
  return std::vector<typename View::non_const_value_type>(host.data(), host.data() + host.size());
}

template <class Value>
kernels::Array<Value*> uploaded(const std::string& label, const std::vector<Value>& values) {
  kernels::Array<Value*> array(label, values.size());
  upload(array, values);
  return array;
}

// Some of a distribution's rows, counted over all elements.
inline kernels::Distribution rows_of(const kernels::Distribution& of, size_t first, int count) {
  return of.with_view([&](const auto& rows) {
    const std::decay_t<decltype(rows)> some(rows.data() + first * rows.extent(2), count, 1, rows.extent(2));
    return kernels::Distribution(some).in_unit_of(of);
  });
}

// A distribution goes in slabs, and loses or gains its padding on the way: the host never holds a padded copy.
std::vector<double> download_distribution(const VelocityLayout& layout, const kernels::Distribution& from);

// value(node, i) is entry i of the unpadded row at a node, counted over all elements.
void upload_distribution(const VelocityLayout& layout, const kernels::Distribution& to,
                         const std::function<double(size_t node, int i)>& value);

}  // namespace rarefy
