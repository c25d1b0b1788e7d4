#include "solver/transfer.hpp"

namespace rarefy {
namespace {

// Calls body(slab, first node) for slabs of whole rows, a few megabytes each.
template <class Body>
void for_each_slab(const kernels::Domain& domain, const kernels::Distribution& array, const Body& body) {
  const size_t row = domain.row_size();
  const size_t nodes = static_cast<size_t>(domain.elements) * domain.nodes;
  const size_t rows_in_slab = std::max<size_t>(1, (size_t{1} << 19U) / row);
  for (size_t first = 0; first < nodes; first += rows_in_slab) {
    body(kernels::Span<double**>(array.data() + first * row, std::min(rows_in_slab, nodes - first), row), first);
  }
}

}  // namespace

std::vector<double> download_distribution(const kernels::Domain& domain, const kernels::Distribution& from) {
  const kernels::Velocities& grid = domain.velocities;
  std::vector<double> values;
  values.reserve(from.size() / grid.size * grid.points);
  for_each_slab(domain, from, [&](const kernels::Span<double**>& slab, size_t /*first*/) {
    const std::vector<double> host = download(slab);
    for (size_t start = grid.first; start < host.size(); start += grid.size) {
      values.insert(values.end(), &host[start], &host[start] + grid.points);
    }
  });
  return values;
}

void upload_distribution(const kernels::Domain& domain, const kernels::Distribution& to,
                         const std::function<double(size_t node, int i)>& value) {
  const int entries = domain.gas.distributions * domain.velocities.points;
  for_each_slab(domain, to, [&](const kernels::Span<double**>& slab, size_t first) {
    std::vector<double> host(slab.size());
    for (size_t node = 0; node < slab.extent(0); ++node) {
      for (int i = 0; i < entries; ++i) {
        host[node * slab.extent(1) + padded_index(domain.velocities, i)] = value(first + node, i);
      }
    }
    upload(slab, host);
  });
}

}  // namespace rarefy
