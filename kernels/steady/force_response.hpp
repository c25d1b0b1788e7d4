// Under a force, a sweep takes a . grad_v f from the last f. That alone is unstable on a fine velocity grid, so the
// change is then passed through (1 + a . grad_v / rate)^-1, one axis at a time: Douglas and Rachford's splitting.
#pragma once

#include "kernels/backend/launch.hpp"
#include "kernels/sources/body_force.hpp"

namespace rarefy::kernels {

struct ResponseArrays {
  Domain domain;
  Span<const int**> rungs;        // (element, node): which inverse is near its rate, or -1 if the force is too weak
  Span<const double**> inverses;  // (rung, entry): each laid out as the grid's derivative is
  Span<double***> last, f;
};

template <int Axes>
struct ForceResponse : ResponseArrays {
  static constexpr const char* label = "rarefy::force_response";
  template <class Lanes>
  KOKKOS_FUNCTION double* memory(Scratch& scratch) const {
    return scratch.take_own<double>(domain.velocities.size);
  }
  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, double* change, int element) const {
    const Velocities& grid = domain.velocities;
    lanes.each_node(domain.nodes, [&](int k) {
      for (int axis = 0; axis < Axes && rungs(element, k) >= 0; ++axis) {
        if (domain.gas.force[axis] == 0) continue;
        const double* inverse = &inverses(rungs(element, k), 0);
        for (int r = 0; r < domain.gas.distributions; ++r) {
          const double* before = &last(element, k, r * grid.size);
          double* row = &f(element, k, r * grid.size);
          lanes.each_velocity(grid.size,
                              [&](int j) { Lanes::store(change + j, Lanes::load(row + j) - Lanes::load(before + j)); });
          lanes.each_velocity(grid.size, [&](int j) {
            Lanes::store(row + j, Lanes::load(before + j) + along_axis<Axes, Lanes>(grid, inverse, axis, change, j));
          });
        }
      }
    });
  }
};

}  // namespace rarefy::kernels
