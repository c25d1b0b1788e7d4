// About an axis, a molecule that flies straight turns towards the radius. With the speed s across the axis, at the
// angle w from the radius, transport gains
//   -(1 / y) d/dw (s sin(w) f).
// A ray takes from the one before it what it gives to the next, so mass and energy are conserved. That flux has f from
// the parabola in cos(w) through three rays, which makes the term a sum over four.
#pragma once

#include "kernels/dg/domain.hpp"

namespace rarefy::kernels {

// Flight only ever lowers w. A sweep takes the rays in that order, and so reads none that lies ahead. Explicit steps
// read one, without which they would not be stable.
enum class Turning : int { swept = 0, marched = 1 };

template <class Real>
class TurningStencil {
 public:
  static constexpr int width = 4;
  static constexpr int table_rows = width + 1;  // for each kind: the weights, and then the momentum's defect

  KOKKOS_FORCEINLINE_FUNCTION TurningStencil(const Velocities& grid, Turning kind)
      : table_(grid.tables.as<Real>().turning),
        size_(grid.size),
        ray_(2 * grid.rays.block),
        lead_(static_cast<int>(kind)) {}

  // Without its factor 1 / y, the term at velocity j is the sum over i of weight(i, j) f(source(i, j)).
  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION typename Lanes::Pack weight(int i, int j) const {
    return Lanes::load(table_ + (lead_ * table_rows + i) * size_ + j);
  }

  // Beyond the first ray and the last, the weight is zero.
  KOKKOS_FORCEINLINE_FUNCTION int source(int i, int j) const {
    const int other = j + (lead_ - i) * ray_;
    return other >= 0 && other < size_ ? other : j;
  }

  // The term should have the moment <v_y term> = -<v_z^2 f>. This is what it has more, for a run of velocities.
  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION Real momentum_defect(const Lanes& lanes, int begin, int count, const Real* run) const {
    return lanes.template sum<1>(count, [&](int n, typename Lanes::Pack* sum) {
      sum[0] += weight<Lanes>(width, begin + n) * Lanes::load(run + n);
    })[0];
  }

 private:
  const Real* table_;
  int size_, ray_, lead_;
};

// transport += scale times the term, for a row of an explicit step.
template <class S, class Lanes, class Real>
KOKKOS_FORCEINLINE_FUNCTION void add_turning(const Lanes& lanes, const Velocities& grid, Like<Real> scale,
                                             const Real* row, Real* transport) {
  const TurningStencil<Real> stencil(grid, Turning::marched);
  lanes.each_velocity(grid.size, [&](int j) {
    for (int r = 0, first = 0; r < S::distributions; ++r, first += grid.size) {
      typename Lanes::Pack sum(0);
      RAREFY_UNROLL
      for (int i = 0; i < stencil.width; ++i)
        sum += stencil.template weight<Lanes>(i, j) * Lanes::load(row + first + stencil.source(i, j));
      Lanes::store(transport + first + j, Lanes::load(transport + first + j) + scale * sum);
    }
  });
}

}  // namespace rarefy::kernels
