// The part of VelocityLayout that fills the tables which kernels read.
#include <numeric>
#include <set>
#include <utility>

#include "kernels/backend/simd_lanes.hpp"
#include "kernels/sources/turning.hpp"
#include "solver/space/velocity_layout.hpp"

namespace rarefy {

using Doubles = kernels::VelocityTables<double>;
using Floats = kernels::VelocityTables<float>;

void VelocityLayout::set_widths(const VelocitySettings& velocity, const VelocityGrid& grid) {
  device_.box = device_.across_box = velocity.max;
  if (grid.is_polar()) {
    const std::vector<double>& speeds = grid.rays.speeds;
    device_.reach = device_.across_reach = 0.75 * speeds[velocity.speeds - 2];
    device_.narrowest[0] = 0.5 * (speeds[velocity.speeds / 2] - speeds[velocity.speeds / 2 - 1]);
    return;
  }
  const bool is_uniform = velocity.rule == VelocityRule::midpoint;
  const auto measure = [&](const std::vector<double>& v, double box, double& reach, double* narrowest) {
    reach = v[v.size() - 2];
    narrowest[0] = is_uniform ? box / static_cast<double>(v.size()) : v[v.size() / 2 + 1] / 2;
    narrowest[1] = is_uniform ? 0 : M_PI * std::sqrt(box) / static_cast<double>(v.size());
  };
  measure(grid.v, velocity.max, device_.reach, device_.narrowest);
  if (is_uniform) device_.spacing = grid.weight[0];
  if (is_axisymmetric_) {
    device_.reach = std::min(device_.reach, grid.rays.speeds[velocity.speeds - 2]);
    device_.narrowest_across[0] = grid.rays.speeds[1] / 2;
    device_.narrowest_across[1] = 1.3 * std::sqrt(velocity.max) / velocity.speeds;
  }
  device_.across_reach = device_.reach;
  if (axes_ < 3) return;
  device_.across_box = velocity.across_max;
  measure(grid.across_v, velocity.across_max, device_.across_reach, device_.narrowest_across);
}

// Where the grid resolves v_z, the table of the points ends with the v_z of the second factor's.
void VelocityLayout::set_factors(const std::vector<Factor>& factors, const VelocityGrid& grid) {
  std::vector<double> points;
  std::vector<double> weights;
  std::vector<int> at;
  for (size_t axis = 0; axis < factors.size(); ++axis) {
    std::set<int> counted;
    for (const int point : factors[axis].points) {
      const bool is_new = point >= 0 && counted.insert(point).second;
      points.push_back(point < 0 ? 0 : (axis == 0 ? grid.v[point] : grid.across[point].y));
      weights.push_back(is_new ? (axis == 0 ? grid.weight[point] : grid.across[point].weight) : 0);
    }
    device_.factors.size[axis] = static_cast<int>(factors[axis].points.size());
    at.insert(at.end(), factors[axis].at.begin(), factors[axis].at.end());
  }
  for (size_t i = 0; (is_axisymmetric_ || axes_ == 3) && i < factors[1].points.size(); ++i)
    points.push_back(factors[1].points[i] < 0 ? 0 : grid.across[factors[1].points[i]].z);
  set_table(&Doubles::factor_points, &Floats::factor_points, points);
  set_table(&Doubles::factor_weights, &Floats::factor_weights, weights);
  device_.factors.at = tables_.keep("v_factors", at);
}

// A fine product grid, whose sums are those of a polar one to the accuracy of both.
VelocityGrid VelocityLayout::stand_in_for(const VelocitySettings& polar) const {
  constexpr int fine = 64;  // a multiple of any pack
  const int on_rays = is_axisymmetric_ ? fine / 4 : 0;
  return VelocityGrid({1.4 * polar.max, fine, VelocityRule::midpoint, 2 * on_rays, on_rays});
}

void VelocityLayout::set_short_factors(const Problem& problem, const VelocityGrid& grid) {
  const kernels::Velocities whole = device_;
  if (problem.axes() > 1) {
    const VelocityGrid product = grid.is_polar() ? stand_in_for(problem.velocity) : grid;
    std::vector<Factor> factors;
    for (const size_t count : {product.v.size(), product.across.size()}) {
      std::vector<int> points(count);
      std::iota(points.begin(), points.end(), 0);
      points.resize(kernels::rounded_up(static_cast<int>(count), width_), -1);
      factors.push_back({points, {}});
    }
    set_factors(factors, product);
  }
  by_axes_ = std::exchange(device_, whole);
}

// Each velocity has its own entry in both factors. Their sums mean nothing then, so the weights belong to the stand-in
// that follows.
void VelocityLayout::set_polar_factors(const VelocitySettings& velocity, const VelocityGrid& grid) {
  const VelocityGrid stand_in = stand_in_for(velocity);
  std::array<std::vector<double>, 3> points;
  std::array<std::vector<double>, 2> weights;
  points.fill(std::vector<double>(device_.size));
  weights.fill(points[0]);
  for (int entry = 0; entry < count(); ++entry) {
    const VelocityGrid::Velocity v = velocity_of(grid, entry);
    points[0][slots_[entry]] = v.x;
    points[1][slots_[entry]] = v.y;
    points[2][slots_[entry]] = v.z;
  }
  const auto append = [](std::vector<double>& to, const std::vector<double>& more) {
    to.insert(to.end(), more.begin(), more.end());
  };
  append(points[0], stand_in.v);
  append(weights[0], stand_in.weight);
  for (const auto& [y, z, weight] : stand_in.across) {
    points[1].push_back(y);
    points[2].push_back(z);
    weights[1].push_back(weight);
  }
  for (const int axis : {0, 1}) device_.factors.size[axis] = static_cast<int>(points.at(axis).size());
  append(points[0], points[1]);
  append(points[0], points[2]);
  append(weights[0], weights[1]);
  set_table(&Doubles::factor_points, &Floats::factor_points, points[0]);
  set_table(&Doubles::factor_weights, &Floats::factor_weights, weights[0]);
  std::vector<int> at(size_t{2} * device_.size);
  for (size_t i = 0; i < at.size(); ++i) at[i] = static_cast<int>(i % device_.size);
  device_.factors.at = tables_.keep("v_factors", at);
}

void VelocityLayout::set_table(const double* Doubles::*doubles, const float* Floats::*floats,
                               const std::vector<double>& values) {
  device_.tables.doubles.*doubles = tables_.keep("v_table", values);
  if (has_floats_) device_.tables.floats.*floats = tables_.keep<float>("v_table", values);
}

void VelocityLayout::set_tables(const VelocityGrid& grid) {
  const size_t size = device_.size;
  std::vector<double> components((is_axisymmetric_ ? 3 : axes_) * size);
  std::vector<double> weights(4 * size);
  std::vector<double> presence(size);
  std::vector<int> mirrors(axes_ * size);
  for (size_t i = 0; i < mirrors.size(); ++i) mirrors[i] = static_cast<int>(i % size);
  for (int entry = 0; entry < count(); ++entry) {
    const int j = slots_[entry];
    presence[j] = 1;
    const int point = point_along(0, entry);
    components[j] = grid.v[point];
    mirrors[j] = moved_to(device_.points - 1 - point, 0, entry);
    if (axes_ == 1) {
      for (int p = 0; p < 4; ++p) weights[p * size + j] = grid.weight[point] * std::pow(components[j], p);
      continue;
    }
    const int across = point_along(1, entry);
    const auto [x, y, z, weight] = velocity_of(grid, entry);
    const int on_ray = device_.rays.points;
    const int image = is_axisymmetric_ ? point_of_ray(device_.rays.count - 1 - across / on_ray, across % on_ray)
                                       : device_.across_points - 1 - across;
    components[j] = x;
    components[size + j] = y;
    if (grid.resolved() == 3) components[2 * size + j] = z;
    if (axes_ == 3) mirrors[2 * size + j] = moved_to(device_.across_points - 1 - point_along(2, entry), 2, entry);
    mirrors[size + j] = moved_to(image, 1, entry);
    weights[j] = weight;
    weights[size + j] = 0.5 * (x * x + y * y + z * z);
  }
  set_table(&Doubles::components, &Floats::components, components);
  set_table(&Doubles::weights, &Floats::weights, weights);
  device_.presence = tables_.keep("v_presence", presence);
  std::vector<double> along = grid.v;
  for (size_t i = 0; i < grid.sines.size(); ++i) along[i] = std::atan2(grid.v[i], grid.sines[i]);
  std::vector<double> across;
  for (const VelocityGrid::Across& point : grid.across) across.push_back(point.y);
  device_.along_axis = tables_.keep("v_along_axis", along);
  device_.across_axis = tables_.keep("v_across_axis", across);
  device_.slots = tables_.keep("v_slots", slots_);
  device_.mirrors = tables_.keep("v_mirrors", mirrors);
}

void VelocityLayout::set_turning(const VelocityGrid& grid) {
  using Stencil = kernels::TurningStencil<double>;
  const RayRule& rule = grid.rays;
  const int rays = device_.rays.count;
  const size_t size = device_.size;
  std::vector<double> tables(size * 2 * Stencil::table_rows);
  for (const kernels::Turning kind : {kernels::Turning::swept, kernels::Turning::marched}) {
    const int lead = static_cast<int>(kind);
    const std::vector<std::vector<double>> matrix = rule.turning(lead);
    for (int entry = 0; entry < count(); ++entry) {
      const int across = point_along(1, entry);
      const int ray = across / device_.rays.points;
      const double speed =
          rule.speeds[across % device_.rays.points] * (grid.is_polar() ? grid.sines[point_along(0, entry)] : 1);
      double* column = &tables[size * lead * Stencil::table_rows + slots_[entry]];
      for (int i = 0; i < Stencil::width; ++i) {
        if (const int source = ray + lead - i; source >= 0 && source < rays)
          column[i * size] = speed * matrix[ray][source];
      }
      double defect = rule.sines[ray] * rule.sines[ray];
      for (int taker = 0; taker < rays; ++taker) defect += rule.cosines[taker] * matrix[taker][ray];
      column[Stencil::width * size] = velocity_of(grid, entry).weight * speed * speed * defect;
    }
  }
  set_table(&Doubles::turning, &Floats::turning, tables);
  device_.rays.speeds = tables_.keep("v_speeds", rule.speeds);
  device_.rays.cosines = tables_.keep("v_cosines", rule.cosines);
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

void VelocityLayout::set_derivatives(const Problem& problem) {
  const size_t points = device_.points;
  std::vector<double> derivative;
  std::vector<int> partners;
  for (int axis = 0; axis < problem.axes(); ++axis) {
    if (problem.gas.force.at(axis) == 0) continue;
    const std::vector<double> spread =
        along_axis(axis, velocity_derivative(problem.velocity, problem.gas.force.at(axis)));
    derivative.resize(axis * spread.size());
    derivative.insert(derivative.end(), spread.begin(), spread.end());
    if (problem.axes() == 1) continue;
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
