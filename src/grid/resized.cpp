#include "grid/resized.hpp"

#include <algorithm>

#include "grid/hermite.hpp"

namespace rarefy {
namespace {

std::pair<int, int> range_of(const VelocitySettings& grid, VelocityCount count) {
  const bool is_hermite = grid.rule == VelocityRule::hermite;
  if (count == &VelocitySettings::angles) return {4, 1024};
  if (count == &VelocitySettings::speeds) return {4, is_hermite || grid.is_polar() ? most_hermite_points : 1024};
  if (grid.is_polar()) return {2 * std::max(2, static_cast<int>(grid.cuts.size()) - 1), 8192};
  return {4, is_hermite ? 2 * most_hermite_points : (grid.rule == VelocityRule::half_range ? 2048 : 1 << 20)};
}

bool is_cubic(const VelocitySettings& grid) { return grid.across_points == grid.points && grid.across_max == grid.max; }

// With the few points of three dimensions, the last of a Hermite rule is far from the root of their number.
double box_growth_in_solid(VelocityRule rule, int before, int after, bool resizes_box) {
  if (rule == VelocityRule::hermite) return last_hermite_point(after / 2) / last_hermite_point(before / 2);
  return resizes_box ? std::pow(1.0 * after / before, 0.2) : 1;
}

}  // namespace

std::vector<VelocityCount> counts_of(const VelocitySettings& grid) {
  if (grid.across_points > 0 && !is_cubic(grid)) return {&VelocitySettings::points, &VelocitySettings::across_points};
  std::vector<VelocityCount> counts;
  for (const VelocityCount count : {&VelocitySettings::points, &VelocitySettings::speeds, &VelocitySettings::angles}) {
    if (grid.*count > 0) counts.push_back(count);
  }
  return counts;
}

VelocitySettings resized(VelocitySettings grid, double factor, const std::vector<VelocityCount>& counts,
                         bool resizes_box) {
  const VelocitySettings given = grid;
  for (const VelocityCount count : counts) {
    const auto [least, most] = range_of(given, count);
    const int step = count == &VelocitySettings::speeds ? 1 : 2;
    grid.*count = std::clamp(step * static_cast<int>(std::ceil(factor * (given.*count) / step)), least,
                             std::max(most, given.*count));
  }
  // Gauss's rules for a Gaussian keep its width. Their box is no more than a name for that.
  if (grid.across_points > 0) {
    if (is_cubic(given)) grid.across_points = grid.points;
    grid.max *= box_growth_in_solid(grid.rule, given.points, grid.points, resizes_box);
    grid.across_max *= box_growth_in_solid(grid.rule, given.across_points, grid.across_points, resizes_box);
  } else if (grid.rule == VelocityRule::hermite) {
    grid.max *= std::sqrt(1.0 * grid.points / given.points);
  } else if (grid.is_polar()) {
    grid.max *= std::sqrt(1.0 * grid.speeds / given.speeds);
  } else if (resizes_box) {
    grid.max *= std::pow(factor, 0.2);
  }
  return grid;
}

}  // namespace rarefy
