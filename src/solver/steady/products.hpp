// Products of vectors, of which each rank holds a part.
#pragma once

#include <KokkosBlas1_dot.hpp>

#include "kernels/steady/unknowns.hpp"
#include "model/ranks.hpp"

namespace rarefy {

inline double dot(const Ranks& ranks, const kernels::Vector& a, const kernels::Vector& b) {
  return ranks.sum(KokkosBlas::dot(a, b));
}

inline double norm(const Ranks& ranks, const kernels::Vector& a) { return std::sqrt(dot(ranks, a, a)); }

}  // namespace rarefy
