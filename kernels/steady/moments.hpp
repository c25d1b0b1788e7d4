// The moments of a swept f, and what it carries out of each element. f then becomes g again.
#pragma once

#include "kernels/backend/launch.hpp"
#include "kernels/gas/modulated_maxwellian.hpp"
#include "kernels/steady/nodes.hpp"
#include "kernels/upwind_flux.hpp"

namespace rarefy::kernels {

struct MomentArrays {
  Domain domain;
  Span<const SweepInput**> input;
  Field on_grid;
  Distribution f;
  Span<SweepOutput**> output;  // if empty, only `leaving` is wanted
  Span<Conserved**> leaving;   // (element, side and line): the flux of U in the velocities that leave there
};

template <class S>
struct SweepMoments : MomentArrays {
  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    lanes.each_node(leaving.extent_int(1), [&](int point) { sum_leaving(lanes, element, point); });
    if (output.size() > 0) lanes.each_node(domain.nodes, [&](int k) { sum_node(lanes, element, k); });
  }

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void sum_leaving(const Lanes& lanes, int element, int point) const {
    using Pack = typename Lanes::Pack;
    const Velocities grid = domain.velocities;
    const int face = point / domain.lines;
    const auto side = static_cast<Side>(face % 2);
    const Line line = domain.line<S::axes>(element, face / 2, point % domain.lines);
    const Turn turn = domain.turn(line, side);
    const double outwards = side == left ? -1 : 1;
    const Rows rows{&f(element, line.first, 0), line.stride * domain.row_size(), domain.basis->trace[side], 1};
    const Moments flux = integrate<S, false>(lanes, grid, [&](int r, int j) {
      const Pack speed = outwards * turn.normal_part([&](int axis) { return Lanes::load(grid.v(axis) + j); });
      return Lanes::where_positive(
          speed, [&] { return speed * rows.sum<Lanes>(domain.order, r * grid.size + j); }, [] { return Pack(0.0); });
    });
    lanes.once([&] { leaving(element, point) = flux.conserved; });
  }

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void sum_node(const Lanes& lanes, int element, int k) const {
    const Gas& gas = domain.gas;
    const Velocities grid = domain.velocities;
    const SweepInput& in = input(element, k);
    double* row = &f(element, k, 0);
    double* gaussian = lanes.scratch + k * grid.size;
    const Moments moments = integrate_row<S>(lanes, grid, row);
    const Conserved change = moments.conserved - on_grid(element, k);
    const Conserved U = moved_towards(in.U, in.U + change, 0.1);
    const Maxwellian M = held_on_grid<S::axes>(grid, gas.primitive(U), 1);

    const double knudsen = domain.knudsen(element, k);
    const double inverse = 1 / knudsen;
    const int ahead = element + 1 < domain.elements ? domain.nodes * domain.row_size() : 0;  // the next element
    fill_gaussian<S::axes>(lanes, grid, M, gaussian);
    for (int r = 0; r < S::distributions; ++r) {
      const double peak = reduced_peak<S::axes>(gas, M, r);
      double* part = row + r * grid.size;
      lanes.each_velocity(grid.size, [&](int j) {
        Lanes::prefetch(part + j + ahead);
        Lanes::store(part + j, inverse * (Lanes::load(part + j) - peak * Lanes::load(gaussian + j)));
      });
    }
    const StressAndHeat of_g = stress_and_heat<S>(lanes, grid, M, row);
    lanes.once([&] {
      output(element, k) = {U,
                            knudsen * of_g,
                            {moments.flux_x, moments.flux_y},
                            gas.forcing(on_grid(element, k)) - in.sink - in.rate * change,
                            gas.forcing(moments.conserved)};
    });
  }
};

template <class S>
void launch(const Launch& loops, const SweepMoments<S>& kernel) {
  static const std::string label = "rarefy::sweep_moments";
  launch_on_lanes(label, loops, kernel);
}

}  // namespace rarefy::kernels
