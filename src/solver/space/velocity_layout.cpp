#include "solver/space/velocity_layout.hpp"

#include <numeric>

#include "kernels/backend/simd_lanes.hpp"
#include "solver/space/transfer.hpp"

namespace rarefy {

VelocityLayout::VelocityLayout(const Setup& setup, const VelocityGrid& grid)
    : distributions_(setup.reduced_distributions()) {
  const int points = device_.points = setup.velocity.points;
  sort_into_sectors(*setup.mesh, grid);
  device_.box = setup.velocity.max;
  device_.reach = grid.v[points - 2];
  if (setup.velocity.rule == VelocityRule::midpoint) {
    device_.spacing = grid.weight[0];
    device_.inverse_spacing = 1 / device_.spacing;
    device_.origin = grid.v[0] - device_.first * device_.spacing;
    device_.narrowest[0] = device_.spacing / 2;
  } else {
    device_.narrowest[0] = grid.v[points / 2 + 1] / 2;
    device_.narrowest[1] = M_PI * std::sqrt(setup.velocity.max) / points;
  }
  set_tables(setup.axes(), grid);
  if (setup.scheme.kinetic()) set_derivatives(setup);
}

// The first sector is padded at its start, and the others at their end: in one dimension the points stay one run.
// On a curved mesh a sector is sorted by angle, so that the lanes of a pack mostly cross a face the same way.
void VelocityLayout::sort_into_sectors(const Mesh& mesh, const VelocityGrid& grid) {
  const int axes = mesh.axes;
  const int points = device_.points;
  slots_.resize(axes == 1 ? points : points * points);
  const auto sector_of = [&](int entry) {
    return (point_along(0, entry) >= points / 2 ? 1 : 0) + (point_along(1, entry) >= points / 2 ? 2 : 0);
  };
  std::vector<int> entries(count());
  std::iota(entries.begin(), entries.end(), 0);
  const auto angle = [&](int entry) {
    return std::atan2(grid.v[point_along(1, entry)], grid.v[point_along(0, entry)]);
  };
  if (!mesh.is_grid())
    std::stable_sort(entries.begin(), entries.end(), [&](int a, int b) { return angle(a) < angle(b); });
  const auto padding = [](int count) { return kernels::in_whole_packs(count) - count; };
  device_.first = device_.size = padding(axes == 1 ? points / 2 : points / 2 * (points / 2));
  for (int sector = 0; sector < 2 * axes; ++sector) {
    for (const int entry : entries) {
      if (sector_of(entry) == sector) slots_[entry] = device_.size++;
    }
    device_.sector[sector + 1] = device_.size += padding(device_.size);
  }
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
  }
  device_.components = (components_ = uploaded("rarefy::v", components)).data();
  device_.weights = (weights_ = uploaded("rarefy::v_weights", weights)).data();
  device_.presence = (presence_ = uploaded("rarefy::v_presence", presence)).data();
  device_.along_axis = (along_axis_ = uploaded("rarefy::v_along_axis", grid.v)).data();
  device_.slots = (device_slots_ = uploaded("rarefy::v_slots", slots_)).data();
  device_.mirrors = (mirrors_ = uploaded("rarefy::v_mirrors", mirrors)).data();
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
  device_.derivative = (derivative_ = uploaded("rarefy::v_derivative", derivative)).data();
  device_.partners = (partners_ = uploaded("rarefy::v_partners", partners)).data();
}

}  // namespace rarefy
