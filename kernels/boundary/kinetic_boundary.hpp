// What enters the gas at a mirror, an open end or a wall.
// With M the Maxwellian of the inner trace of U, the inner trace of f is M + eps g. Its entering half is replaced by
// what the end emits. That f gives the flux of U, and f - M the upwind value of eps g.
#pragma once

#include "kernels/dg/domain.hpp"
#include "kernels/backend/launch.hpp"
#include "kernels/gas/modulated_maxwellian.hpp"
#include "kernels/gas/moments.hpp"
#include "kernels/boundary/wall.hpp"

namespace rarefy::kernels {

KOKKOS_FORCEINLINE_FUNCTION bool emits(Face kind) {
  return kind == Face::mirror || kind == Face::open || kind == Face::wall;
}

template <class S>
struct KineticEnds {
  Domain domain;
  Field state;
  Distribution g;
  bool holds_f;                  // in place of g, with eps = 1; M is then taken as zero
  Span<const Wall*> walls;       // (point)
  Span<const double**> outside;  // (point, velocity): f beyond an open end

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int face) const {
    const EndFace end = domain.ends.faces(face);
    lanes.each_node(domain.lines, [&](int index) {
      emit(lanes, make_line<S::axes>(domain.order, end.element, end.axis, index), end.side);
    });
  }

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void emit(const Lanes& lanes, const Line& line, Side side) const {
    using Pack = typename Lanes::Pack;
    constexpr int R = S::distributions;
    const Face kind = domain.face(line, side);
    if (!emits(kind)) return;
    const Gas& gas = domain.gas;
    const Velocities& grid = domain.velocities;
    const int size = grid.size;
    const int axis = line.axis;
    const int point = domain.point(line, side);
    double* gaussian = lanes.scratch + line.index * 2 * (R + 1) * size;
    double* wall_gaussian = gaussian + size;
    double* inner = wall_gaussian + size;  // the trace of eps g, and then of f
    double* reflected = inner + R * size;
    double* inflow = &domain.ends.inflow(point, 0);

    const double knudsen = domain.knudsen_at(line, side);
    lanes.each_velocity(R * size, [&](int i) {
      const auto at_node = [&](int m) { return Lanes::load(&g(line.element, line.node(m), i)); };
      Lanes::store(inner + i, knudsen * combine(domain.order, domain.basis->trace[side], at_node));
    });
    const auto reflect = [&](double* into) {
      lanes.each_velocity(size, [&](int j) {
        for (int r = 0; r < R; ++r) {
          Lanes::store(into + r * size + j, Lanes::gather(inner + r * size, grid.mirrors + axis * size + j));
        }
      });
    };
    if (kind == Face::mirror) return reflect(inflow);

    const Conserved U = domain.trace(state, line, side);
    Maxwellian M = maxwellian(gas.primitive(turned(U, axis)));
    if (holds_f) M.density = 0;
    fill_gaussian<S::axes>(lanes, grid, M, gaussian);
    const auto equilibrium = [&](int r, int j) { return reduced_peak<S::axes>(gas, M, r) * Lanes::load(gaussian + j); };
    const Moments of_equilibrium = integrate<S>(lanes, grid, equilibrium);
    // In a loop of its own, after which the lanes wait: they are about to reflect one another's values.
    lanes.each_velocity(size, [&](int j) {
      for (int r = 0; r < R; ++r) {
        Lanes::store(inner + r * size + j, Lanes::load(inner + r * size + j) + equilibrium(r, j));
      }
    });
    const auto enters = [&](int j) { return grid.flies_forwards<S::axes>(j, axis) == (side == left); };

    // A diffuse wall emits its own Maxwellian, at the density that makes the grid's mass flux zero.
    const Wall wall = walls(point);
    Maxwellian diffuse{};
    if (kind == Face::wall) {
      if (wall.accommodation < 1) reflect(reflected);
      diffuse = maxwellian({1, axis == 0 ? 0 : wall.speed, axis == 0 ? wall.speed : 0, wall.temperature});
      fill_gaussian<S::axes>(lanes, grid, diffuse, wall_gaussian);
      const auto mass_flux = lanes.template sum<2>(size, [&](int j, Pack* sum) {
        const Pack weight = Lanes::load(grid.weights + j) * Lanes::load(grid.v(axis) + j);
        if (enters(j)) {
          sum[0] += weight * Lanes::load(wall_gaussian + j);
        } else {
          sum[1] -= weight * Lanes::load(inner + j);
        }
      });
      diffuse.density = wall.accommodation * mass_flux[1] / (mass_flux[0] * diffuse.peak(S::axes));
    }

    const Moments of_upwind = integrate<S>(lanes, grid, [&](int r, int j) {
      const int i = r * size + j;
      if (!enters(j)) return Lanes::load(inner + i);
      const Pack f =
          kind == Face::open
              ? Lanes::load(&outside(point, i))
              : reduced_peak<S::axes>(gas, diffuse, r) * Lanes::load(wall_gaussian + j) +
                    (wall.accommodation < 1 ? (1 - wall.accommodation) * Lanes::load(reflected + i) : Pack(0.0));
      Lanes::store(inflow + i, f - equilibrium(r, j));
      return f;
    });

    // Adding the grid's error in F(U) keeps a gas in equilibrium with the end exactly at rest.
    const Conserved flux = turned(of_upwind.flux(axis), axis);
    const Conserved error =
        holds_f ? Conserved{} : euler_flux(U, gas.primitive(U)) - turned(of_equilibrium.flux(axis), axis);
    lanes.once([&] {
      domain.ends.flux(point) = kind == Face::open ? flux + error : Conserved{0, flux.x + error.x, flux.y, flux.energy};
    });
  }
};

template <class S>
void launch(Launch loops, const KineticEnds<S>& kernel) {
  static const std::string label = "rarefy::kinetic_ends";
  loops.elements = kernel.domain.ends.faces.extent_int(0);
  loops.threads = kernel.domain.lines;
  launch_on_lanes(label, loops, kernel);
}

}  // namespace rarefy::kernels
