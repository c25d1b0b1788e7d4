// Lays a problem's velocity grid out on the device, in the sectors that kernels/gas/velocities.hpp describes.
#pragma once

#include <vector>

#include "grid/velocity_grid.hpp"
#include "kernels/gas/velocities.hpp"
#include "solver/space/tables.hpp"

namespace rarefy {

// Whether a problem's kernels work on SIMD packs. Otherwise they take the form of a GPU.
inline bool runs_on_packs(const Scheme& scheme) { return !RAREFY_GPU && scheme.kernels != KernelPath::fused_team; }

// The fewest velocities that a core sweeps together: a multiple of any pack.
inline constexpr int least_group = 16;

class VelocityLayout {
 public:
  VelocityLayout(const Problem& problem, const VelocityGrid& grid);

  [[nodiscard]] const kernels::Velocities& on_device() const { return device_; }

  // The same, but its factors have each point once. They serve for sums along the axes, and give no Gaussian on the
  // grid.
  [[nodiscard]] const kernels::Velocities& by_axes() const { return by_axes_; }

  // On the host a row has no padding, and runs over (reduced distribution, point across x, v_x). These take an entry of
  // that.
  [[nodiscard]] int entries() const { return distributions_ * count(); }
  [[nodiscard]] int place(int entry) const { return entry / count(); }
  [[nodiscard]] int point_across(int entry) const { return entry % count() / device_.points; }
  // About an axis, that along y is the one across.
  [[nodiscard]] int point_along(int axis, int entry) const {
    return entry % count() / stride(axis) % (axis == 0 ? device_.points : device_.across_points);
  }
  [[nodiscard]] int padded(int entry) const { return place(entry) * device_.size + slots_[entry % count()]; }

  [[nodiscard]] VelocityGrid::Velocity velocity_of(const VelocityGrid& grid, int entry) const {
    return grid.at(point_along(0, entry), point_across(entry));
  }

  // Lays out a matrix that acts along one axis, given by columns, as kernels take it: (point, velocity).
  [[nodiscard]] std::vector<double> along_axis(int axis, const std::vector<double>& matrix) const;

 private:
  // The points of a factor's table, with -1 for padding; and where each velocity finds its own.
  struct Factor {
    std::vector<int> points, at;
  };

  [[nodiscard]] int count() const { return static_cast<int>(slots_.size()); }
  [[nodiscard]] int stride(int axis) const {
    return axis == 0 ? 1 : device_.points * (axis == 1 ? 1 : device_.across_points);
  }
  // In the table of the first factor, or of the second.
  [[nodiscard]] int point_of_factor(int factor, int entry) const {
    return factor == 0 ? point_along(0, entry) : point_across(entry);
  }
  [[nodiscard]] int moved_to(int point, int axis, int entry) const {
    return slots_[entry + (point - point_along(axis, entry)) * stride(axis)];
  }
  // The points of an axis that fly forwards. Those that fly backwards are as many, or one fewer.
  [[nodiscard]] int half() const { return (device_.points + 1) / 2; }
  // Of so many points, counting from the first that flies this way.
  [[nodiscard]] static int point_of_half(int side, int i, int points);
  [[nodiscard]] int point_of_half(int side, int i) const { return point_of_half(side, i, device_.points); }

  // Across x, counting likewise.
  [[nodiscard]] int point_of_ray(int ray, int i) const;

  void lay_out_line();
  void lay_out_plane(int rays, int on_ray);
  void sort_by_direction(const VelocityGrid& grid);
  void sort_each_ray(const VelocityGrid& grid);
  [[nodiscard]] Factor first_entries(int axis, int length) const;
  [[nodiscard]] Factor each_point_once(int axis) const;
  [[nodiscard]] Factor repeated_along_x() const;
  [[nodiscard]] Factor spread_along_y();
  [[nodiscard]] std::vector<Factor> choose_factors(const Problem& problem, bool is_sorted);
  void set_factors(const std::vector<Factor>& factors, const VelocityGrid& grid);
  void set_polar_factors(const VelocitySettings& velocity, const VelocityGrid& grid);
  void set_short_factors(const Problem& problem, const VelocityGrid& grid);
  [[nodiscard]] VelocityGrid stand_in_for(const VelocitySettings& polar) const;
  void set_widths(const VelocitySettings& velocity, const VelocityGrid& grid);
  void set_tables(const VelocityGrid& grid);
  void set_turning(const VelocityGrid& grid);
  void set_derivatives(const Problem& problem);
  void set_table(const double* kernels::VelocityTables<double>::*doubles,
                 const float* kernels::VelocityTables<float>::*floats, const std::vector<double>& values);

  int distributions_;
  bool has_floats_;
  bool is_axisymmetric_;
  int axes_;
  int width_;  // of a pack
  kernels::Velocities device_{}, by_axes_{};
  std::vector<int> slots_;
  Tables tables_;
};

}  // namespace rarefy
