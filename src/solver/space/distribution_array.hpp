// A distribution that owns its memory.
#pragma once

#include <string>

#include "kernels/dg/domain.hpp"
#include "solver/space/view_copies.hpp"

namespace rarefy {

class DistributionArray : public kernels::Distribution {
 public:
  DistributionArray() = default;
  // Of zeros.
  DistributionArray(const std::string& name, bool is_single, size_t elements, size_t nodes, size_t row_size) {
    if (is_single) {
      refer_to(View<float>(floats_ = kernels::Array<float***>("rarefy::" + name, elements, nodes, row_size)));
    } else {
      refer_to(View<double>(doubles_ = kernels::Array<double***>("rarefy::" + name, elements, nodes, row_size)));
    }
  }
  // With the rows, the precision and the unit of another.
  DistributionArray(const std::string& name, const Distribution& like, size_t elements, size_t nodes)
      : DistributionArray(name, like.is_single(), elements, nodes, like.extent(2)) {
    Distribution::operator=(in_unit_of(like));
  }

  void clear() const {
    with_view([](const auto& rows) { clear_view(rows); });
  }

  // Room for as many doubles, which a step on f needs. Floats lose what they held, and from then on share that room.
  [[nodiscard]] Distribution as_doubles() {
    if (floats_.is_allocated()) {
      doubles_ = kernels::Array<double***>(floats_.label(), extent(0), extent(1), extent(2));
      floats_ = {};
      refer_to(View<float>(reinterpret_cast<float*>(doubles_.data()), extent(0), extent(1), extent(2)));
    }
    return Distribution(View<double>(doubles_));
  }

 private:
  template <class Rows>
  void refer_to(const Rows& rows) {
    Distribution::operator=(Distribution(rows).in_unit_of(*this));
  }

  kernels::Array<double***> doubles_;
  kernels::Array<float***> floats_;
};

// With a row for each node, in the precision and unit of what enters this domain.
inline DistributionArray distribution_array(const std::string& name, const kernels::Domain& domain) {
  return {name, domain.ends.inflow, static_cast<size_t>(domain.elements), static_cast<size_t>(domain.nodes)};
}

// Makes floats count in the power of 2 at or below this size.
inline void set_unit(double size, kernels::Distribution& of) {
  of.unit = of.is_single() ? std::exp2(std::floor(std::log2(size))) : 1;
  of.inverse_unit = 1 / of.unit;
}

}  // namespace rarefy
