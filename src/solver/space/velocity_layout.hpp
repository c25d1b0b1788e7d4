// Lays a problem's velocity grid out on the device, in the sectors that kernels/gas/velocities.hpp describes.
#pragma once

#include <vector>

#include "grid/velocity_grid.hpp"
#include "kernels/gas/velocities.hpp"

namespace rarefy {

class VelocityLayout {
 public:
  VelocityLayout(const Setup& setup, const VelocityGrid& grid);

  [[nodiscard]] const kernels::Velocities& on_device() const { return device_; }

  // On the host a row has no padding, and runs over (reduced distribution, v_y, v_x). These take an entry of that.
  [[nodiscard]] int entries() const { return distributions_ * count(); }
  [[nodiscard]] int reduced(int entry) const { return entry / count(); }
  [[nodiscard]] int point_along(int axis, int entry) const { return entry % count() / stride(axis) % device_.points; }
  [[nodiscard]] int padded(int entry) const { return reduced(entry) * device_.size + slots_[entry % count()]; }

  // Lays out a matrix that acts along one axis, given by columns, as kernels take it: (point, velocity).
  [[nodiscard]] std::vector<double> along_axis(int axis, const std::vector<double>& matrix) const;

 private:
  [[nodiscard]] int count() const { return static_cast<int>(slots_.size()); }
  [[nodiscard]] int stride(int axis) const { return axis == 0 ? 1 : device_.points; }
  [[nodiscard]] int moved_to(int point, int axis, int entry) const {
    return slots_[entry + (point - point_along(axis, entry)) * stride(axis)];
  }
  void sort_into_sectors(const Mesh& mesh, const VelocityGrid& grid);
  void set_tables(int axes, const VelocityGrid& grid);
  void set_derivatives(const Setup& setup);

  int distributions_;
  kernels::Velocities device_{};
  std::vector<int> slots_;
  kernels::Array<double*> components_, weights_, presence_, derivative_, along_axis_;
  kernels::Array<int*> mirrors_, partners_, device_slots_;
};

}  // namespace rarefy
