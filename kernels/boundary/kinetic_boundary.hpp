// What enters the gas at a mirror, an open boundary or a wall.
// With M the Maxwellian of the inner trace of U, the inner trace of f is M + eps g. Its entering half is replaced by
// what the boundary emits. That f gives the flux of U, and f - M the upwind value of eps g.
#pragma once

#include "kernels/backend/launch.hpp"
#include "kernels/boundary/wall.hpp"
#include "kernels/dg/domain.hpp"
#include "kernels/gas/modulated_maxwellian.hpp"
#include "kernels/gas/moments.hpp"

namespace rarefy::kernels {

KOKKOS_FORCEINLINE_FUNCTION bool emits(Face kind) {
  return kind == Face::mirror || kind == Face::open || kind == Face::wall;
}

template <class S>
struct KineticBoundary {
  Domain domain;
  Field state;
  Distribution g;
  bool holds_f;                  // in place of g, with eps = 1
  Span<const Wall*> walls;       // (point)
  Span<const double**> outside;  // (point, velocity): f beyond an open boundary

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int face) const {
    const EndFace end = domain.ends.faces(face);
    lanes.each_node(domain.lines,
                    [&](int index) { emit(lanes, domain.line<S::axes>(end.element, end.axis, index), end.side); });
  }

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void emit(const Lanes& lanes, const Line& line, Side side) const {
    constexpr int R = S::distributions;
    const Face kind = domain.face(line, side);
    if (!emits(kind)) return;
    const Gas& gas = domain.gas;
    const Velocities& grid = domain.velocities;
    const int size = grid.size;
    const int point = domain.point(line, side);
    double* inflow = &domain.ends.inflow(point, 0);
    const Conserved U = domain.trace(state, line, side);
    const BoundaryPoint at = boundary_point(lanes, domain, line, side, gas.primitive(U));
    weigh_rows(lanes, domain, g, line, domain.basis->trace[side], domain.knudsen_at(line, side), at.inner);
    if (kind != Face::mirror || (holds_f && at.turn.is_oblique)) fill_gaussian<S::axes>(lanes, grid, at.M, at.gaussian);
    if (kind == Face::mirror) return reflect<S>(lanes, domain, at, holds_f, inflow);

    // The part of f that `g` does not hold.
    const auto equilibrium = [&](int r, int j) {
      return holds_f ? typename Lanes::Pack(0.0) : reduced_peak<S::axes>(gas, at.M, r) * Lanes::load(at.gaussian + j);
    };
    const Moments of_equilibrium = integrate<S>(lanes, grid, equilibrium);
    // In a loop of its own, after which the lanes wait: a wall may reflect one lane's values into another's.
    lanes.each_velocity(size, [&](int j) {
      for (int r = 0; r < R; ++r) {
        Lanes::store(at.inner + r * size + j, Lanes::load(at.inner + r * size + j) + equilibrium(r, j));
      }
    });

    if (kind == Face::wall) emit_from_wall<S>(lanes, domain, at, walls(point));
    const double* entering = kind == Face::wall ? at.entering : &outside(point, 0);
    const Moments of_upwind = integrate<S>(lanes, grid, [&](int r, int j) {
      const int i = r * size + j;
      const auto f = Lanes::where_positive(
          at.inward_speed<Lanes>(grid, j), [&] { return Lanes::load(entering + i); },
          [&] { return Lanes::load(at.inner + i); });
      Lanes::store(inflow + i, f - equilibrium(r, j));
      return f;
    });

    // Adding the grid's error in F(U) keeps a gas in equilibrium with the boundary exactly at rest.
    const auto along_line = [&](const Moments& of) {
      return turned(at.turn.normal_part([&](int axis) { return of.flux(axis); }), at.turn);
    };
    const Conserved flux = along_line(of_upwind);
    const Conserved seen = turned(U, at.turn);
    const Conserved error = holds_f ? Conserved{} : euler_flux(seen, gas.primitive(seen)) - along_line(of_equilibrium);
    lanes.once([&] {
      domain.ends.flux(point) = kind == Face::open ? flux + error : Conserved{0, flux.x + error.x, flux.y, flux.energy};
    });
  }
};

template <class S>
void launch(Launch loops, const KineticBoundary<S>& kernel) {
  static const std::string label = "rarefy::kinetic_boundary";
  loops.elements = kernel.domain.ends.faces.extent_int(0);
  loops.threads = kernel.domain.lines;
  launch_on_lanes(label, loops, kernel);
}

}  // namespace rarefy::kernels
