// The boundary in a stage of the fluid equations. The molecules that leave carry half of the Maxwellian's flux and
// half of the viscous one, as they do in the kinetic solvers' continuum limit.
#pragma once

#include "kernels/boundary/emission.hpp"
#include "kernels/boundary/outflow.hpp"
#include "kernels/dg/domain.hpp"
#include "kernels/limiters/viscous_limiter.hpp"

namespace rarefy::kernels {

struct FluidBoundary {
  static constexpr const char* label = "rarefy::fluid_boundary";
  Domain domain;
  Field state;
  Fluxes micro_flux;
  Span<const Condition*> conditions;  // (point)
  Span<Lapse*> lapses;                // (point)

  KOKKOS_FUNCTION void operator()(int point) const {
    const Gas& gas = domain.gas;
    const Condition& condition = conditions(point);
    const auto [line, side] = domain.line_at(point);
    const Facing facing{domain.turn(line, side), side == left ? -1.0 : 1.0};
    const Face kind = domain.face(line, side);
    if (kind == Face::outflow) {
      domain.ends.state(point) =
          beyond_outflow(gas, condition, facing, domain.weigh(state, line, domain.basis->weight));
    }
    if (kind != Face::wall && kind != Face::opening) return;
    const Primitive w = facing(gas.primitive(domain.trace(state, line, side)));
    if (kind == Face::wall) {
      domain.ends.flux(point) = facing.along_line(slip_wall_flux(gas, w, condition));
      return;
    }
    Conserved viscous = facing.outwards * domain.knudsen_at(line, side) * facing(domain.trace(micro_flux, line, side));
    if (gas.bounds_viscosity()) viscous = bounded_viscous_flux(viscous, w);
    const Conserved leaving = half_range_flux(gas, w) + 0.5 * viscous;
    const Emission sent = exact_emission(gas, condition, {w, leaving});
    domain.ends.flux(point) = facing.along_line(leaving - sent.flux);
    lapses(point).add({0, {}, sent.shortfall});
  }
};

struct BoundaryLines {
  static constexpr const char* label = "rarefy::boundary_lines";
  Domain domain;
  Field state;
  Span<LineOfU*> lines;  // (point)

  KOKKOS_FUNCTION void operator()(int point) const {
    const auto [line, side] = domain.line_at(point);
    lines(point) = {domain.weigh(state, line, domain.basis->weight), domain.trace(state, line, side)};
  }
};

}  // namespace rarefy::kernels
