// A small dense system.
#pragma once

#include <vector>

namespace rarefy {

// X from A X = B, all by columns. If A is singular, X is not finite.
std::vector<double> solve_dense(const std::vector<double>& matrix, const std::vector<double>& right);

}  // namespace rarefy
