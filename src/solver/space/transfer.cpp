#include "solver/space/transfer.hpp"

namespace rarefy {
namespace {

// Calls body(slab, first node) for slabs of whole rows, a few megabytes each.
template <class Body>
void for_each_slab(const kernels::Distribution& array, const Body& body) {
  const size_t row = array.extent(2);
  const size_t nodes = array.extent(0) * array.extent(1);
  const size_t rows_in_slab = std::max<size_t>(1, (size_t{1} << 19U) / row);
  array.with_view([&](const auto& rows) {
    using Real = std::remove_pointer_t<decltype(rows.data())>;
    for (size_t first = 0; first < nodes; first += rows_in_slab) {
      body(kernels::Span<Real**>(rows.data() + first * row, std::min(rows_in_slab, nodes - first), row), first);
    }
  });
}

std::vector<int> padded_entries(const VelocityLayout& layout) {
  std::vector<int> padded(layout.entries());
  for (int entry = 0; entry < layout.entries(); ++entry) padded[entry] = layout.padded(entry);
  return padded;
}

}  // namespace

std::vector<double> download_distribution(const VelocityLayout& layout, const kernels::Distribution& from) {
  const std::vector<int> padded = padded_entries(layout);
  std::vector<double> values;
  values.reserve(padded.size() * from.extent(0) * from.extent(1));
  for_each_slab(from, [&](const auto& slab, size_t /*first*/) {
    const auto host = download(slab);
    for (size_t start = 0; start < host.size(); start += slab.extent(1)) {
      for (const int i : padded) values.push_back(from.unit * host[start + i]);
    }
  });
  return values;
}

void upload_distribution(const VelocityLayout& layout, const kernels::Distribution& to,
                         const std::function<double(size_t node, int i)>& value) {
  const std::vector<int> padded = padded_entries(layout);
  for_each_slab(to, [&](const auto& slab, size_t first) {
    std::vector<double> host(slab.size());
    for (size_t node = 0; node < slab.extent(0); ++node) {
      for (int i = 0; i < layout.entries(); ++i) {
        host[node * slab.extent(1) + padded[i]] = to.inverse_unit * value(first + node, i);
      }
    }
    upload(slab, host);
  });
}

}  // namespace rarefy
