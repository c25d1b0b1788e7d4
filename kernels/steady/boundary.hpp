// What enters a sweep at each point of the boundary, and the flux of U that it brings.
#pragma once

#include "kernels/backend/launch.hpp"
#include "kernels/boundary/wall.hpp"
#include "kernels/steady/nodes.hpp"

namespace rarefy::kernels {

struct InflowArrays {
  Domain domain;  // its Ends take the f that enters
  Span<const SweepInput**> input;
  Distribution f;
  Span<const Wall*> walls;       // (point)
  Span<const double**> outside;  // (point, velocity): f beyond an open boundary
  Span<const double*> incident;  // (point): the mass flux that hits a wall; if empty, that of f
  Span<Conserved*> entering;     // (point)
};

template <class S>
struct SweepInflow : InflowArrays {
  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int face) const {
    const EndFace end = domain.ends.faces(face);
    lanes.each_node(domain.lines,
                    [&](int index) { enter(lanes, domain.line<S::axes>(end.element, end.axis, index), end.side); });
  }

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void enter(const Lanes& lanes, const Line& line, Side side) const {
    const Velocities& grid = domain.velocities;
    const Face kind = domain.face(line, side);
    const int point = domain.point(line, side);
    const BoundaryPoint at = boundary_point(lanes, domain, line, side, gas_at(line, side));
    if (kind == Face::outflow) weigh_rows(lanes, domain, f, line, domain.basis->weight, 1, at.entering);
    if (kind == Face::mirror || kind == Face::wall) {
      weigh_rows(lanes, domain, f, line, domain.basis->trace[side], 1, at.inner);
      if (at.turn.is_oblique) fill_gaussian<S::axes>(lanes, grid, at.M, at.gaussian);
      kind == Face::mirror
          ? reflect<S>(lanes, domain, at, true, at.entering)
          : emit_from_wall<S>(lanes, domain, at, walls(point), incident.size() > 0 ? &incident(point) : nullptr);
    }

    const double* row = kind == Face::open || kind == Face::fixed ? &outside(point, 0) : at.entering;
    const Moments flux = integrate<S, false>(lanes, grid, [&](int r, int j) {
      const auto value = Lanes::load(row + r * grid.size + j);
      Lanes::store(&domain.ends.inflow(point, r * grid.size + j), value);
      return value * Lanes::max(at.inward_speed<Lanes>(grid, j), typename Lanes::Pack(0.0));
    });
    lanes.once([&] { entering(point) = flux.conserved; });
  }

  KOKKOS_FORCEINLINE_FUNCTION Primitive gas_at(const Line& line, Side side) const {
    const auto at_node = [&](int m) { return input(line.element, line.node(m)).U; };
    const Conserved nearest = at_node(side == left ? 0 : domain.order - 1);
    const Conserved trace = combine(domain.order, domain.basis->trace[side], at_node);
    return domain.gas.primitive(moved_towards(nearest, trace, 0.5));
  }
};

template <class S>
void launch(Launch loops, const SweepInflow<S>& kernel) {
  static const std::string label = "rarefy::sweep_inflow";
  loops.elements = kernel.entering.extent_int(0) / kernel.domain.lines;
  loops.threads = kernel.domain.lines;
  if (loops.elements > 0) launch_on_lanes(label, loops, kernel);
}

}  // namespace rarefy::kernels
