// What enters the gas at a mirror, an open end or a wall.
// With M the Maxwellian of the inner trace of U, the inner trace of f is M + eps g. Its entering half is replaced by
// what the end emits. That f gives the flux of U, and f - M the upwind value of eps g.
#pragma once

#include "kernels/core/domain.hpp"
#include "kernels/core/launch.hpp"
#include "kernels/gas/modulated_maxwellian.hpp"
#include "kernels/gas/moments.hpp"
#include "kernels/gas/wall.hpp"

namespace rarefy::kernels {

KOKKOS_FORCEINLINE_FUNCTION bool emits(Face kind) {
  return kind == Face::mirror || kind == Face::open || kind == Face::wall;
}

template <int R>
struct KineticEnds {
  Domain domain;
  Field state;
  Distribution g;
  bool holds_f;  // in place of g, with eps = 1; M is then taken as zero
  Wall walls[2];
  Span<const double**> outside;  // (side, velocity): f beyond an open end

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int end) const {
    lanes.each_node(1, [&](int /*only*/) { emit(lanes, static_cast<Side>(end)); });
  }

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void emit(const Lanes& lanes, Side side) const {
    using Pack = typename Lanes::Pack;
    const Face kind = domain.ends.kind[side];
    if (!emits(kind)) return;
    const Gas& gas = domain.gas;
    const Velocities& grid = domain.velocities;
    const int size = grid.size;
    const int element = side == left ? 0 : domain.elements - 1;
    double* gaussian = lanes.scratch;
    double* wall_gaussian = gaussian + size;
    double* inner = wall_gaussian + size;  // the trace of eps g, and then of f
    double* reflected = inner + R * size;
    double* inflow = &domain.ends.inflow(side, 0);

    const double knudsen = domain.face_knudsen(element + side);
    lanes.each_velocity(R * size, [&](int i) {
      const auto at_node = [&](int m) { return Lanes::load(&g(element, m, i)); };
      Lanes::store(inner + i, knudsen * combine(domain.nodes, domain.basis->trace[side], at_node));
    });
    const auto reflect = [&](double* into) {
      lanes.each_index(size, [&](int j) {
        for (int r = 0; r < R; ++r) into[r * size + j] = inner[r * size + grid.mirror(j)];
      });
    };
    if (kind == Face::mirror) return reflect(inflow);

    const Conserved U = domain.trace(state, element, side);
    const Primitive w = gas.primitive(U);
    Maxwellian M = maxwellian(w);
    if (holds_f) M.density = 0;
    fill_gaussian(lanes, grid, M, gaussian);
    const auto equilibrium = [&](int r, int j) { return reduced_peak(gas, M, r) * Lanes::load(gaussian + j); };
    const Conserved equilibrium_flux = integrate<R>(lanes, grid, Moment::flux, [&](int r, int j) {
      Lanes::store(inner + r * size + j, Lanes::load(inner + r * size + j) + equilibrium(r, j));
      return equilibrium(r, j);
    });
    const auto enters = [&](int j) { return (j >= grid.positive) == (side == left); };

    // A diffuse wall emits its own Maxwellian, at the density that makes the grid's mass flux zero.
    const Wall& wall = walls[side];
    Maxwellian diffuse{};
    if (kind == Face::wall) {
      if (wall.accommodation < 1) reflect(reflected);
      diffuse = maxwellian({1, 0, wall.velocity_y, wall.temperature});
      fill_gaussian(lanes, grid, diffuse, wall_gaussian);
      const auto mass_flux = lanes.template sum<2>(size, [&](int j, Pack* sum) {
        const Pack weight = Lanes::load(grid.weight(1) + j);
        if (enters(j)) {
          sum[0] += weight * Lanes::load(wall_gaussian + j);
        } else {
          sum[1] -= weight * Lanes::load(inner + j);
        }
      });
      diffuse.density = wall.accommodation * mass_flux[1] / (mass_flux[0] * diffuse.peak());
    }

    const Conserved flux = integrate<R>(lanes, grid, Moment::flux, [&](int r, int j) {
      const int i = r * size + j;
      if (!enters(j)) return Lanes::load(inner + i);
      const Pack f =
          kind == Face::open
              ? Lanes::load(&outside(side, i))
              : reduced_peak(gas, diffuse, r) * Lanes::load(wall_gaussian + j) +
                    (wall.accommodation < 1 ? (1 - wall.accommodation) * Lanes::load(reflected + i) : Pack(0.0));
      Lanes::store(inflow + i, f - equilibrium(r, j));
      return f;
    });

    // Adding the grid's error in F(U) keeps a gas in equilibrium with the end exactly at rest.
    const Conserved error = holds_f ? Conserved{} : euler_flux(U, w) - equilibrium_flux;
    lanes.once([&] {
      domain.ends.flux(side) = kind == Face::open ? flux + error : Conserved{0, flux.x + error.x, flux.y, flux.energy};
    });
  }
};

template <int R>
void launch(Launch loops, const KineticEnds<R>& kernel) {
  static const std::string label = "rarefy::kinetic_ends";
  loops.elements = 2;
  loops.nodes = 1;
  launch_on_lanes(label, loops, kernel);
}

}  // namespace rarefy::kernels
