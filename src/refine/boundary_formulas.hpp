// Finds what a boundary's formula does between the nodes. No solve sees that, so no comparison of solves can tell of
// it.
#pragma once

#include "model/problem.hpp"

namespace rarefy {

struct MissedFormula {
  std::string key;  // of the worst, as boundary.top.temperature
  Point at;
  double share = 0;         // the error of its integral, over the integral of its departure from its mean
  std::vector<int> rows{};  // to halve, for all that miss
};

// Nothing if no share exceeds the tolerance.
std::optional<MissedFormula> find_missed_formula(const Problem& problem, double tolerance);

}  // namespace rarefy
