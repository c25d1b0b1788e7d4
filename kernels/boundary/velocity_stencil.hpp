// Interpolates between the points of the velocity grid.
#pragma once

#include "kernels/gas/velocities.hpp"

namespace rarefy::kernels {

// Four of some rising points, and their weights in the value at v. Beyond `box` they are zero.
struct LineStencil {
  int first = 0;
  double weight[4]{};

  KOKKOS_FORCEINLINE_FUNCTION LineStencil(const double* points, int count, double box, double v) {
    if (std::fabs(v) > box) return;
    int below = 0;
    for (int above = count - 1; above - below > 1;) {
      const int middle = (below + above) / 2;
      (points[middle] <= v ? below : above) = middle;
    }
    first = smaller(larger(below - 1, 0), count - 4);
    double gain = 0;
    for (int k = 0; k < 4; ++k) {
      double top = 1;
      double bottom = 1;
      for (int m = 0; m < 4; ++m) {
        top *= m == k ? 1 : v - points[first + m];
        bottom *= m == k ? 1 : points[first + k] - points[first + m];
      }
      gain += std::fabs(weight[k] = top / bottom);
    }
    // Where the points are uneven, a cubic would magnify what it reflects, and a line takes its place.
    if (gain <= 1.6) return;
    const double share = smaller(larger((v - points[below]) / (points[below + 1] - points[below]), 0.0), 1.0);
    for (int k = 0; k < 4; ++k) weight[k] = first + k == below ? 1 - share : (first + k == below + 1 ? share : 0);
  }
};

// Calls body(index, weight) for the velocities of the grid about this one. A plane's has no v_z.
template <class S, class Body>
KOKKOS_FORCEINLINE_FUNCTION void each_neighbour(const Velocities& grid, double vx, double vy, double vz,
                                                const Body& body) {
  const Rays& rays = grid.rays;
  const double speed_across = std::sqrt(vy * vy + vz * vz);
  const double speed = grid.is_polar ? std::sqrt(vx * vx + vy * vy + vz * vz) : speed_across;
  const double box = grid.is_polar ? HUGE_VAL : grid.box;  // a mirror keeps the speed
  const LineStencil along_x(grid.along_axis, grid.points, box, grid.is_polar ? std::atan2(vx, speed_across) : vx);
  const auto on_ray = [&](int start, const LineStencil& across, double share) {
    for (int k = 0; k < 16; ++k) {
      body(grid.slots[(start + across.first + k / 4) * grid.points + along_x.first + k % 4],
           share * across.weight[k / 4] * along_x.weight[k % 4]);
    }
  };
  if constexpr (S::is_axisymmetric) {
    const LineStencil outwards(rays.speeds, rays.points, box, speed);
    const LineStencil around(rays.cosines, rays.count, 2, vy / speed_across);
    for (int k = 0; k < 4; ++k) on_ray((around.first + k) * rays.points, outwards, around.weight[k]);
  } else if constexpr (S::axes == 3) {
    const LineStencil along_y(grid.across_axis, grid.across_points, grid.across_box, vy);
    const LineStencil along_z(grid.across_axis, grid.across_points, grid.across_box, vz);
    for (int k = 0; k < 4; ++k) on_ray((along_z.first + k) * grid.across_points, along_y, along_z.weight[k]);
  } else {
    on_ray(0, LineStencil(grid.across_axis, grid.across_points, box, vy < 0 ? -speed : speed), 1);
  }
}

}  // namespace rarefy::kernels
