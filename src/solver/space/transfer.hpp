// Copies a distribution between the host's rows and the device's.
#pragma once

#include <functional>
#include <vector>

#include "kernels/dg/domain.hpp"
#include "solver/space/velocity_layout.hpp"
#include "solver/space/view_copies.hpp"

namespace rarefy {

// Some of a distribution's rows, counted over all elements. `count` is of runs of so many nodes.
inline kernels::Distribution rows_of(const kernels::Distribution& of, size_t first, int count, int nodes = 1) {
  return of.with_view([&](const auto& rows) {
    const std::decay_t<decltype(rows)> some(rows.data() + first * rows.extent(2), count, nodes, rows.extent(2));
    return kernels::Distribution(some).in_unit_of(of);
  });
}

// A distribution goes in slabs, and loses or gains its padding on the way: the host never holds a padded copy.
std::vector<double> download_distribution(const VelocityLayout& layout, const kernels::Distribution& from);

// value(node, i) is entry i of the unpadded row at a node, counted over all elements.
void upload_distribution(const VelocityLayout& layout, const kernels::Distribution& to,
                         const std::function<double(size_t node, int i)>& value);

}  // namespace rarefy
