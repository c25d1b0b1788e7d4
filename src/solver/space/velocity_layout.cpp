#include "solver/space/velocity_layout.hpp"

#include <numeric>
#include <utility>

#include "kernels/backend/simd_lanes.hpp"

namespace rarefy {

using kernels::rounded_up;

VelocityLayout::VelocityLayout(const Problem& problem, const VelocityGrid& grid)
    : distributions_(problem.reduced_distributions()),
      has_floats_(problem.scheme.has_single_g()),
      is_axisymmetric_(problem.mesh->is_axisymmetric),
      width_(has_floats_ ? kernels::pack_width<float> : kernels::pack_width<double>) {
  const VelocitySettings& velocity = problem.velocity;
  device_.points = velocity.points;
  device_.across_points = static_cast<int>(grid.across.size());
  device_.is_polar = grid.is_polar();
  if (is_axisymmetric_) {
    lay_out_plane(velocity.angles, velocity.speeds);
  } else {
    problem.axes() == 1 ? lay_out_line() : lay_out_plane(2, (device_.across_points + 1) / 2);
  }
  const bool is_sorted = grid.is_polar() || (problem.is_steady && !problem.mesh->is_grid());
  if (is_sorted) is_axisymmetric_ ? sort_each_ray(grid) : sort_by_angle(grid);
  grid.is_polar() ? set_polar_factors(velocity, grid) : set_factors(choose_factors(problem, is_sorted), grid);
  set_widths(velocity, grid);
  set_tables(problem.axes(), grid);
  if (is_axisymmetric_) set_turning(grid);
  if (problem.scheme.kinetic()) set_derivatives(problem);
  set_short_factors(problem, grid);
}

int VelocityLayout::point_of_ray(int ray, int i) const {
  return is_axisymmetric_ ? ray * device_.rays.points + i : point_of_half(ray, i, device_.across_points);
}

int VelocityLayout::point_of_half(int side, int i, int points) {
  const int backwards = points / 2;
  return side == 1 ? backwards + i : (i < backwards ? i : -1);
}

// The first sector is padded at its start, and the second at its end, so that the points stay one run.
void VelocityLayout::lay_out_line() {
  const int backwards = device_.points / 2;
  device_.sector[1] = rounded_up(backwards, width_);
  device_.sector[2] = device_.size = device_.sector[1] + rounded_up(half(), width_);
  device_.first = device_.sector[1] - backwards;
  slots_.resize(device_.points);
  std::iota(slots_.begin(), slots_.end(), device_.first);
}

// Each block is a rectangle, with v_x fastest.
void VelocityLayout::lay_out_plane(int rays, int on_ray) {
  const int block = rounded_up(half() * on_ray, width_);
  device_.rays = {rays, on_ray, block, nullptr, nullptr};
  for (int i = 1; i <= 4; ++i) device_.sector[i] = device_.size = i * rays / 2 * block;
  slots_.resize(size_t{1} * device_.points * (point_of_ray(rays - 1, on_ray - 1) + 1));
  for (int j = 0; j < device_.size; ++j) {
    const int number = j / block;
    const int i = j % block / half();
    const int along = point_of_half(number % 2, j % block % half());
    const int across = i < on_ray ? point_of_ray(number / 2, i) : -1;
    if (along >= 0 && across >= 0) slots_[across * device_.points + along] = j;
  }
}

// A sweep of a curved mesh takes a run of velocities in one order of the elements, which suits those of one direction.
void VelocityLayout::sort_by_angle(const VelocityGrid& grid) {
  std::vector<int> entries(count());
  std::iota(entries.begin(), entries.end(), 0);
  const auto angle = [&](int entry) {
    const VelocityGrid::Velocity v = velocity_of(grid, entry);
    return std::atan2(v.y, v.x);
  };
  std::stable_sort(entries.begin(), entries.end(), [&](int a, int b) { return angle(a) < angle(b); });
  std::vector<int> next(device_.sector, device_.sector + 4);
  for (const int entry : entries) slots_[entry] = next[slots_[entry] / device_.sector[1]]++;
}

// Likewise about an axis, where all blocks must have one order, so that a velocity has its place on each ray.
void VelocityLayout::sort_each_ray(const VelocityGrid& grid) {
  const kernels::Rays& rays = device_.rays;
  const int points = device_.points;
  std::vector<int> order(size_t{1} * half() * rays.points);  // of a block that flies forwards
  std::iota(order.begin(), order.end(), 0);
  const auto along = [&](int n) { return point_of_half(1, n % half()); };
  const auto angle = [&](int n) {
    return std::atan2(grid.is_polar() ? grid.sines[along(n)] : grid.rays.speeds[n / half()], grid.v[along(n)]);
  };
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return angle(a) < angle(b); });
  std::vector<int> from(rays.block);
  for (int place = 0; place < static_cast<int>(order.size()); ++place) {
    from[place] = order[place] / half();
    for (int ray = 0; ray < rays.count; ++ray) {
      int* slots = &slots_[size_t{1} * point_of_ray(ray, from[place]) * points];
      slots[points - 1 - along(order[place])] = 2 * ray * rays.block + place;
      slots[along(order[place])] = (2 * ray + 1) * rays.block + place;
    }
  }
  if (!grid.is_polar()) device_.factors.from = tables_.keep("v_spread", from);
}

std::vector<VelocityLayout::Factor> VelocityLayout::choose_factors(const Problem& problem, bool is_sorted) {
  if (problem.axes() == 1) return {first_entries(0, device_.size)};
  if (!runs_on_packs(problem.scheme)) return {each_point_once(0), each_point_once(1)};
  if (!is_sorted) return {repeated_along_x(), spread_along_y()};
  if (is_axisymmetric_) return {first_entries(0, 2 * device_.rays.block), spread_along_y()};
  return {first_entries(0, device_.size), first_entries(1, device_.size)};
}

// The start of a row, which the rest must repeat.
VelocityLayout::Factor VelocityLayout::first_entries(int axis, int length) const {
  Factor factor{std::vector<int>(length, -1), {}};
  for (int j = 0; j < device_.size; ++j) factor.at.push_back(j % length);
  for (int entry = 0; entry < count(); ++entry) factor.points[slots_[entry] % length] = point_along(axis, entry);
  return factor;
}

VelocityLayout::Factor VelocityLayout::each_point_once(int axis) const {
  Factor factor{std::vector<int>(axis == 0 ? device_.points : count() / device_.points),
                std::vector<int>(device_.size)};
  std::iota(factor.points.begin(), factor.points.end(), 0);
  for (int entry = 0; entry < count(); ++entry) factor.at[slots_[entry]] = point_along(axis, entry);
  return factor;
}

// Each half repeats until packs line up with it again, if that is soon. Otherwise a pack may start anywhere in it.
VelocityLayout::Factor VelocityLayout::repeated_along_x() const {
  const int overlapping = rounded_up(half() + width_ - 1, width_);
  const int aligned = std::lcm(half(), width_);
  const int period = aligned <= overlapping ? aligned : half();
  const int length = std::min(aligned, overlapping);
  Factor factor;
  for (int i = 0; i < 2 * length; ++i) factor.points.push_back(point_of_half(i / length, i % length % half()));
  for (int j = 0; j < device_.size; ++j)
    factor.at.push_back(j / device_.rays.block % 2 * length + j % device_.rays.block % period);
  return factor;
}

VelocityLayout::Factor VelocityLayout::spread_along_y() {
  const kernels::Rays& rays = device_.rays;
  device_.factors.run = device_.factors.from == nullptr ? half() : 0;
  device_.factors.spread_size = rays.count * rays.block + width_;
  Factor factor{std::vector<int>(rounded_up(rays.count * rays.points, width_), -1), {}};
  for (int i = 0; i < rays.count * rays.points; ++i) factor.points[i] = point_of_ray(i / rays.points, i % rays.points);
  for (int j = 0; j < device_.size; ++j) factor.at.push_back(j / (2 * rays.block) * rays.block + j % rays.block);
  return factor;
}

}  // namespace rarefy
