// Vectors on the device, of which each rank holds a part.
#pragma once

#include <KokkosBlas1_dot.hpp>

#include "base/ranks.hpp"
#include "kernels/backend/portability.hpp"

namespace rarefy {

using DeviceVector = kernels::Array<double*>;

inline double dot(const Ranks& ranks, const DeviceVector& a, const DeviceVector& b) {
  return ranks.sum(KokkosBlas::dot(a, b));
}

inline double norm(const Ranks& ranks, const DeviceVector& a) { return std::sqrt(dot(ranks, a, a)); }

}  // namespace rarefy
