#include "solver/space/velocity_layout.hpp"

#include <numeric>
#include <utility>

#include "kernels/backend/simd_lanes.hpp"

namespace rarefy {

using kernels::rounded_up;
using Doubles = kernels::VelocityTables<double>;
using Floats = kernels::VelocityTables<float>;

VelocityLayout::VelocityLayout(const Setup& setup, const VelocityGrid& grid)
    : distributions_(setup.reduced_distributions()),
      has_floats_(setup.scheme.has_single_g()),
      width_(has_floats_ ? kernels::pack_width<float> : kernels::pack_width<double>) {
  const int points = device_.points = setup.velocity.points;
  setup.axes() == 1 ? lay_out_line() : lay_out_plane();
  const bool is_sorted = setup.is_steady && !setup.mesh->is_grid();
  if (is_sorted) sort_by_angle(grid);
  if (setup.axes() == 1) {
    set_factors({whole_row(0)}, grid);
  } else if (!runs_on_packs(setup.scheme)) {
    set_factors({each_point_once(0), each_point_once(1)}, grid);
  } else {
    set_factors(is_sorted ? std::vector{whole_row(0), whole_row(1)} : std::vector{repeated_along_x(), spread_along_y()},
                grid);
  }
  device_.box = setup.velocity.max;
  device_.reach = grid.v[points - 2];
  if (setup.velocity.rule == VelocityRule::midpoint) {
    device_.spacing = grid.weight[0];
    device_.narrowest[0] = device_.spacing / 2;
  } else {
    device_.narrowest[0] = grid.v[points / 2 + 1] / 2;
    device_.narrowest[1] = M_PI * std::sqrt(setup.velocity.max) / points;
  }
  set_tables(setup.axes(), grid);
  if (setup.scheme.kinetic()) set_derivatives(setup);
}

int VelocityLayout::point_of_half(int side, int i) const {
  const int backwards = device_.points / 2;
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

// Each sector is a square, with v_x fastest.
void VelocityLayout::lay_out_plane() {
  const int backwards = device_.points / 2;
  const int sector = rounded_up(half() * half(), width_);
  for (int i = 1; i <= 4; ++i) device_.sector[i] = device_.size = i * sector;
  slots_.resize(size_t{1} * device_.points * device_.points);
  for (int entry = 0; entry < count(); ++entry) {
    for (int axis = 0; axis < 2; ++axis) {
      const int point = point_along(axis, entry);
      const int side = point >= backwards ? 1 : 0;
      slots_[entry] += side * (axis + 1) * sector + (point - side * backwards) * (axis == 0 ? 1 : half());
    }
  }
}

// A sweep of a curved mesh takes a run of velocities in one order of the elements, which suits those of one direction.
void VelocityLayout::sort_by_angle(const VelocityGrid& grid) {
  std::vector<int> entries(count());
  std::iota(entries.begin(), entries.end(), 0);
  const auto angle = [&](int entry) {
    return std::atan2(grid.v[point_along(1, entry)], grid.v[point_along(0, entry)]);
  };
  std::stable_sort(entries.begin(), entries.end(), [&](int a, int b) { return angle(a) < angle(b); });
  std::vector<int> next(device_.sector, device_.sector + 4);
  for (const int entry : entries) slots_[entry] = next[slots_[entry] / device_.sector[1]]++;
}

VelocityLayout::Factor VelocityLayout::whole_row(int axis) const {
  Factor factor{std::vector<int>(device_.size, -1), std::vector<int>(device_.size)};
  std::iota(factor.at.begin(), factor.at.end(), 0);
  for (int entry = 0; entry < count(); ++entry) factor.points[slots_[entry]] = point_along(axis, entry);
  return factor;
}

VelocityLayout::Factor VelocityLayout::each_point_once(int axis) const {
  Factor factor{std::vector<int>(device_.points), std::vector<int>(device_.size)};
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
    factor.at.push_back(j / device_.sector[1] % 2 * length + j % device_.sector[1] % period);
  return factor;
}

VelocityLayout::Factor VelocityLayout::spread_along_y() {
  const int sector = device_.sector[1];
  device_.factors.run = half();
  device_.factors.spread_size = 2 * sector + width_;
  Factor factor{std::vector<int>(rounded_up(2 * half(), width_), -1), {}};
  for (int i = 0; i < 2 * half(); ++i) factor.points[i] = point_of_half(i / half(), i % half());
  for (int j = 0; j < device_.size; ++j) factor.at.push_back(j / (2 * sector) * sector + j % sector);
  return factor;
}

void VelocityLayout::set_factors(const std::vector<Factor>& factors, const VelocityGrid& grid) {
  std::vector<double> points;
  std::vector<double> weights;
  std::vector<int> at;
  for (size_t axis = 0; axis < factors.size(); ++axis) {
    std::vector<double> unused = grid.weight;
    for (const int point : factors[axis].points) {
      points.push_back(point < 0 ? 0 : grid.v[point]);
      weights.push_back(point < 0 ? 0 : std::exchange(unused[point], 0));
    }
    device_.factors.size[axis] = static_cast<int>(factors[axis].points.size());
    at.insert(at.end(), factors[axis].at.begin(), factors[axis].at.end());
  }
  set_table(&Doubles::factor_points, &Floats::factor_points, points);
  set_table(&Doubles::factor_weights, &Floats::factor_weights, weights);
  device_.factors.at = tables_.keep("v_factors", at);
}

void VelocityLayout::set_table(const double* Doubles::*doubles, const float* Floats::*floats,
                               const std::vector<double>& values) {
  device_.tables.doubles.*doubles = tables_.keep("v_table", values);
  if (has_floats_) device_.tables.floats.*floats = tables_.keep_as<float>("v_table", values);
}

void VelocityLayout::set_tables(int axes, const VelocityGrid& grid) {
  const size_t size = device_.size;
  std::vector<double> components(axes * size);
  std::vector<double> weights(4 * size);
  std::vector<double> presence(size);
  std::vector<int> mirrors(axes * size);
  for (size_t i = 0; i < mirrors.size(); ++i) mirrors[i] = static_cast<int>(i % size);
  for (int entry = 0; entry < count(); ++entry) {
    const int j = slots_[entry];
    presence[j] = 1;
    double weight = 1;
    for (int axis = 0; axis < axes; ++axis) {
      const int point = point_along(axis, entry);
      components[axis * size + j] = grid.v[point];
      mirrors[axis * size + j] = moved_to(device_.points - 1 - point, axis, entry);
      weight *= grid.weight[point];
    }
    for (int p = 0; p < 4; ++p) weights[p * size + j] = weight * std::pow(components[j], p);
    if (axes > 1)
      weights[size + j] = 0.5 * (components[j] * components[j] + components[size + j] * components[size + j]);
  }
  set_table(&Doubles::components, &Floats::components, components);
  set_table(&Doubles::weights, &Floats::weights, weights);
  device_.presence = tables_.keep("v_presence", presence);
  device_.along_axis = tables_.keep("v_along_axis", grid.v);
  device_.slots = tables_.keep("v_slots", slots_);
  device_.mirrors = tables_.keep("v_mirrors", mirrors);
}

std::vector<double> VelocityLayout::along_axis(int axis, const std::vector<double>& matrix) const {
  const size_t points = device_.points;
  std::vector<double> spread(points * device_.size);
  for (size_t i = 0; i < points; ++i) {
    for (int entry = 0; entry < count(); ++entry)
      spread[i * device_.size + slots_[entry]] = matrix[i * points + point_along(axis, entry)];
  }
  return spread;
}

void VelocityLayout::set_derivatives(const Setup& setup) {
  const size_t points = device_.points;
  std::vector<double> derivative;
  std::vector<int> partners;
  for (int axis = 0; axis < setup.axes(); ++axis) {
    if (setup.gas.force.at(axis) == 0) continue;
    const std::vector<double> spread = along_axis(axis, velocity_derivative(setup.velocity, setup.gas.force.at(axis)));
    derivative.resize(axis * spread.size());
    derivative.insert(derivative.end(), spread.begin(), spread.end());
    if (setup.axes() == 1) continue;
    partners.resize(derivative.size());
    for (size_t i = 0; i < points; ++i) {
      for (int entry = 0; entry < count(); ++entry)
        partners[(axis * points + i) * device_.size + slots_[entry]] = moved_to(static_cast<int>(i), axis, entry);
    }
  }
  set_table(&Doubles::derivative, &Floats::derivative, derivative);
  device_.partners = tables_.keep("v_partners", partners);
}

}  // namespace rarefy
