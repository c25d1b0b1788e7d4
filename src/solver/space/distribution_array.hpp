// A distribution that owns its memory.
#pragma once

#include <string>

#include "kernels/dg/domain.hpp"

namespace rarefy {

class DistributionArray : public kernels::Distribution {
 public:
  DistributionArray() = default;
  // Of zeros, with the extents, precision and unit of `form`.
  DistributionArray(const std::string& name, const kernels::Distribution& form) : kernels::Distribution(form) {
    hold("rarefy::" + name, is_single ? (entries() + 1) / 2 : entries());
  }

  [[nodiscard]] size_t entries() const { return size_t{1} * elements * nodes * row_size; }
  void clear() const { Kokkos::deep_copy(memory_, 0.0); }

  // The same memory as doubles. If it is too small for those, it grows, and loses what it held.
  [[nodiscard]] kernels::Distribution as_doubles() {
    if (memory_.size() < entries()) hold(memory_.label(), entries());
    return {data, elements, nodes, row_size};
  }

 private:
  void hold(const std::string& label, size_t doubles) {
    memory_ = kernels::Array<double*>(label, doubles);
    data = memory_.data();
  }

  kernels::Array<double*> memory_;
};

// With a row for each node, in the precision and unit of what enters this domain.
inline DistributionArray distribution_array(const std::string& name, const kernels::Domain& domain) {
  kernels::Distribution form = domain.ends.inflow;
  form.elements = domain.elements;
  form.nodes = domain.nodes;
  return {name, form};
}

// Counted in the power of 2 at or below this size, if it holds floats.
inline kernels::Distribution in_unit(kernels::Distribution of, double size) {
  of.unit = of.is_single ? std::exp2(std::floor(std::log2(size))) : 1;
  of.inverse_unit = 1 / of.unit;
  return of;
}

}  // namespace rarefy
