#include "run/extrapolation.hpp"

#include <cmath>

namespace rarefy {
namespace {

// With an error of C h^p, and refinements by r and then s, the changes are as (r^p - 1) s^p to s^p - 1.
std::optional<double> observed_order(double r, double s, double ratio_of_changes) {
  const auto ratio = [&](double p) { return (std::pow(r, p) - 1) / (1 - std::pow(s, -p)); };
  double low = 0.3;
  double high = 20;
  if (!(ratio_of_changes > ratio(low) && ratio_of_changes < ratio(high))) return std::nullopt;
  while (high - low > 1e-10) (ratio((low + high) / 2) < ratio_of_changes ? low : high) = (low + high) / 2;
  return low;
}

}  // namespace

Extrapolation extrapolate(const std::vector<ConvergenceRow>& rows, const std::vector<double>& changes) {
  const size_t last = rows.size() - 1;
  const std::optional<double> order =
      last > 0 ? observed_order(rows[last - 1].refinement, rows[last].refinement, changes[last - 1] / changes[last])
               : std::nullopt;
  return {order, changes[last] / (std::pow(rows[last].refinement, order.value_or(rows[last].design_order)) - 1)};
}

}  // namespace rarefy
