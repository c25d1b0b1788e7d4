// What f carries out of an element, at each point (side and line) of its faces.
#pragma once

#include "kernels/steady/background.hpp"

namespace rarefy::kernels {

struct Exit {
  Line line;
  Side side;

  template <int Axes>
  KOKKOS_FORCEINLINE_FUNCTION static Exit at(const Domain& domain, int element, int face, int index) {
    return {domain.line<Axes>(element, face / 2, index), static_cast<Side>(face % 2)};
  }

  // The flux of U in those of these velocities that leave, where trace(r, j) is f at the point.
  template <class S, class Lanes, class Value>
  KOKKOS_FORCEINLINE_FUNCTION Conserved flux(const Lanes& lanes, const Domain& domain, const Run& run,
                                             const Value& trace) const {
    using Real = typename Lanes::Real;
    using Pack = typename Lanes::Pack;
    const Velocities& grid = domain.velocities;
    const Turn turn = domain.turn(line, side);
    const auto normal =
        in_lane<Real>((side == left ? -1 : 1) * (turn.is_oblique ? turn.normal : unit_vector(turn.axis)));
    const auto carried = [&, v = grid.v<Real>(0), size = grid.size](int j, Pack* h) {
      const Pack speed = dot<S::axes>(normal, load_velocity<S::axes, Lanes>(v, size, j));
      for (int r = 0; r < S::distributions; ++r) h[r] = larger(speed, Pack(0)) * trace(r, j);
    };
    return in_lane(integrate_over<S, false>(lanes, grid, run, carried).conserved);
  }
};

// Fills in the background's sums.
template <class S>
struct SumBackground {
  static constexpr const char* label = "rarefy::sum_background";
  Domain domain;
  const double* row;
  Background background;

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    const Velocities& grid = domain.velocities;
    lanes.each_node(background.leaving.extent_int(1), [&](int point) {
      const Exit exit = Exit::at<S::axes>(domain, element, point / domain.lines, point % domain.lines);

      const Conserved flux =
          exit.flux<S>(lanes, domain, grid.all(), [&](int r, int j) { return Lanes::load(row + r * grid.size + j); });
      lanes.once([&] { background.leaving(element, point) = flux; });
      if (element > 0 || point > 0) return;
      const Moments moments = integrate_row<S>(lanes, grid, row);
      lanes.once([&] { *background.moments = moments; });
    });
  }
};

}  // namespace rarefy::kernels
