// What passes through each point of the boundary, for output.
#pragma once

#include "kernels/boundary/condition.hpp"
#include "kernels/gas/half_range.hpp"
#include "kernels/lax_friedrichs_flux.hpp"

namespace rarefy::kernels {

// For a unit of its area.
struct PointLoad {
  Conserved outflow;   // the scheme's own flux of U
  double impingement;  // the mass that hits it
};

struct BoundaryLoads {
  Domain domain;
  Field state;
  Fluxes micro_flux;
  Distribution g;  // none for the fluid equations
  bool holds_f;    // in its place
  Speeds speeds;
  Span<PointLoad*> loads;  // (point)

  KOKKOS_FUNCTION void operator()(int point) const {
    const auto [line, side] = domain.line_at(point);
    const Turn turn = domain.turn(line, side);
    const double outwards = side == left ? -1 : 1;
    const Conserved flux = holds_f && domain.face(line, side) == Face::outflow
                               ? domain.ends.flux(point)
                               : face_flux(domain, state, micro_flux, speeds, line, side);
    loads(point) = {outwards * turned(flux, turn), impingement(line, side, turn, outwards)};
  }

  // That of M in closed form, and that of eps g by the grid.
  KOKKOS_FORCEINLINE_FUNCTION double impingement(const Line& line, Side side, const Turn& turn, double outwards) const {
    const Velocities& grid = domain.velocities;
    double sum = 0;
    for (int j = 0; g.exists() && j < grid.size; ++j) {
      const double speed = outwards * turn.normal_part([&](int axis) { return grid.v(axis)[j]; });
      const auto at_node = [&](int m) { return g(line.element, line.node(m)).load<TeamLanes<double>>(j); };
      if (speed > 0) sum += grid.weights()[j] * speed * combine(domain.order, domain.basis->trace[side], at_node);
    }
    if (holds_f) return sum;
    const Primitive w = Facing{turn, outwards}(domain.gas.primitive(domain.trace(state, line, side)));
    return domain.knudsen_at(line, side) * sum + half_range_flux(domain.gas, w).mass;
  }
};

}  // namespace rarefy::kernels
