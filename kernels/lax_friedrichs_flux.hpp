// The macroscopic equation:  dU/dt = -div (F(U) + eps <v m g>) + force.
// At a face F takes the Lax-Friedrichs flux, and <v m g> an alternating or central one.
// About an axis, the pressure and the stress around it push outwards too.
#pragma once

#include "kernels/dg/launch_on_mesh.hpp"
#include "kernels/limiters/viscous_limiter.hpp"
#include "kernels/stage/stage_sums.hpp"
#include "kernels/stage/status.hpp"

namespace rarefy::kernels {

// speed = 0 takes the faster of the two sides: the local flux.
KOKKOS_FORCEINLINE_FUNCTION Conserved lax_friedrichs(const Gas& gas, const Conserved& minus, const Conserved& plus,
                                                     double speed) {
  const Primitive a = gas.primitive(minus);
  const Primitive b = gas.primitive(plus);
  if (speed == 0) speed = larger(gas.signal_speed(a), gas.signal_speed(b));
  return 0.5 * (euler_flux(minus, a) + euler_flux(plus, b) - speed * (plus - minus));
}

// The whole flux of U through a unit of a line's face, turned as the line is.
KOKKOS_FORCEINLINE_FUNCTION Conserved face_flux(const Domain& domain, const Field& state, const Fluxes& micro_flux,
                                                const Speeds& speeds, const Line& line, Side side) {
  const Face kind = domain.face(line, side);
  if (has_own_flux(kind)) return domain.ends.flux(domain.point(line, side));
  const Turn turn = domain.turn(line, side);
  double speed = turn.is_oblique ? 0 : speeds.along[line.axis];
  for (int axis = 0; turn.is_oblique && axis < max_axes; ++axis)
    speed += std::fabs(turn.normal[axis]) * speeds.along[axis];
  const Conserved inner = turned(domain.trace(state, line, side), turn);
  const Conserved outer = turned(
      kind == Face::outflow ? domain.ends.state(domain.point(line, side)) : domain.outer_state(state, line, side),
      turn);
  const Conserved micro = blend(
      domain.outer_share_of_flux(line, side), [&] { return domain.trace(micro_flux, line, side); },
      [&] { return domain.outer_flux(micro_flux, line, side); });
  Conserved viscous = domain.knudsen_at(line, side) * turned(micro, turn);
  if (domain.gas.bounds_viscosity())
    viscous = bounded_viscous_flux(
        viscous, domain.gas.primitive(internal_energy(inner) > internal_energy(outer) ? inner : outer));
  return lax_friedrichs(domain.gas, side == left ? outer : inner, side == left ? inner : outer, speed) + viscous;
}

// Takes the rate of the last stage, and forms  U = U_start + sum_j weight_j rate_j.
struct LaxFriedrichsFlux {
  static constexpr const char* label = "rarefy::lax_friedrichs_flux";
  Domain domain;
  Field start, previous;
  Fluxes micro_flux;
  Field result;
  Span<Conserved***> rates;  // (stage, element, node)
  int stage;                 // of `previous`
  double weight[max_stages];
  const Status* speeds_from;  // the global speeds are found here on the device, or else they are `speeds`
  Speeds speeds;
  Status* status;  // of the new stage, cleared here for the kernels that follow

  template <int Axes>
  KOKKOS_FUNCTION void on(int element) const {
    if (element == 0) *status = {};
    Conserved* divergence = &rates(stage, element, 0);  // until it becomes the rate
    domain.each_line<Axes>(element, [&](const Line& line) {
      const auto through = [&](Side side) {
        const Conserved flux =
            face_flux(domain, previous, micro_flux, speeds_from != nullptr ? speeds_from->speeds : speeds, line, side);
        return domain.face_length(line, side) * turned(flux, domain.turn(line, side));
      };
      const Conserved faces[2]{through(left), through(right)};
      with_nodes<Axes>(domain.order, [&](auto order) { add_line<decltype(order)::value>(line, faces, divergence); });
    });
    for (int k = 0; k < domain.nodes; ++k) {
      if (Axes == 2 && domain.is_axisymmetric) {
        const double stress = domain.knudsen(element, k) * micro_flux.around(element, k);
        const double pressure = domain.gas.gamma_minus_1 * internal_energy(previous(element, k));
        divergence[k].momentum.y -= domain.hoop(element, k) * (pressure + stress);
      }
      const Conserved rate = domain.gas.forcing(previous(element, k)) - divergence[k];
      Conserved change = weight[stage] * rate;
      for (int j = 0; j < stage; ++j) change = change + weight[j] * rates(j, element, k);
      rates(stage, element, k) = rate;
      result(element, k) = start(element, k) + change;
    }
  }

  // The lines along xi must come first.
  template <int Order>
  KOKKOS_FORCEINLINE_FUNCTION void add_line(const Line& line, const Conserved* faces, Conserved* divergence) const {
    Conserved flux[Order];
    for (int m = 0; m < Order; ++m) {
      const int k = line.node(m);
      const Conserved& U = previous(line.element, k);
      const Primitive w = domain.gas.primitive(U);
      flux[m] = domain.through(line, m, [&](int axis) {
        return euler_flux(U, w, axis) + domain.knudsen(line.element, k) * micro_flux.along(axis, line.element, k);
      });
    }
    const auto at_node = [&](int m) { return flux[m]; };
    for (int m = 0; m < Order; ++m) {
      const Conserved part =
          domain.scale(line, m) * weak_derivative(*domain.basis, Order, m, at_node, faces[left], faces[right]);
      divergence[line.node(m)] = line.axis == 0 ? part : divergence[line.node(m)] + part;
    }
  }
};

}  // namespace rarefy::kernels
