// The macroscopic equation:  dU/dt = -div (F(U) + eps <v m g>) + force.
// At a face F takes the Lax-Friedrichs flux, and <v m g> an alternating or central one.
#pragma once

#include "kernels/core/domain.hpp"
#include "kernels/core/launch.hpp"
#include "kernels/core/stage_sums.hpp"
#include "kernels/core/status.hpp"

namespace rarefy::kernels {

// speed = 0 takes the faster of the two sides: the local flux.
KOKKOS_FORCEINLINE_FUNCTION Conserved lax_friedrichs(const Gas& gas, const Conserved& minus, const Conserved& plus,
                                                     double speed) {
  const Primitive a = gas.primitive(minus);
  const Primitive b = gas.primitive(plus);
  if (speed == 0) speed = larger(gas.signal_speed(a), gas.signal_speed(b));
  return 0.5 * (euler_flux(minus, a) + euler_flux(plus, b) - speed * (plus - minus));
}

// The whole flux of U through a line's face, turned as the line is. `micro_flux` is that along its axis.
KOKKOS_FORCEINLINE_FUNCTION Conserved face_flux(const Domain& domain, const Field& state, const Field& micro_flux,
                                                double speed, const Line& line, Side side) {
  const Face kind = domain.face(line, side);
  if (kind == Face::open || kind == Face::wall) return domain.ends.flux(domain.point(line, side));
  const Conserved inner = domain.trace(state, line, side);
  const Conserved outer = domain.outer_state(state, line, side);
  const Conserved micro = blend(
      domain.outer_share_of_flux(kind, side), [&] { return domain.trace(micro_flux, line, side); },
      [&] { return domain.outer_flux(micro_flux, line, side); });
  return lax_friedrichs(domain.gas, side == left ? outer : inner, side == left ? inner : outer, speed) +
         domain.knudsen_at(line, side) * micro;
}

// Takes the rate of the last stage, and forms  U = U_start + sum_j weight_j rate_j.
struct LaxFriedrichsFlux {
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
    const Gas& gas = domain.gas;
    Conserved* rate = &rates(stage, element, 0);
    for (int k = 0; k < domain.nodes; ++k) {
      const Conserved& U = previous(element, k);
      rate[k] = {0, gas.force_x * U.mass, gas.force_y * U.mass, gas.force_x * U.x + gas.force_y * U.y};
    }
    domain.each_line<Axes>(element, [&](const Line& line) { subtract_derivative(line, rate); });
    for (int k = 0; k < domain.nodes; ++k) {
      Conserved change = weight[stage] * rate[k];
      for (int j = 0; j < stage; ++j) change = change + weight[j] * rates(j, element, k);
      result(element, k) = start(element, k) + change;
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void subtract_derivative(const Line& line, Conserved* rate) const {
    const double speed = (speeds_from != nullptr ? speeds_from->speeds : speeds).along[line.axis];
    const Field micro = along(micro_flux, line.axis);
    const Conserved at_left = face_flux(domain, previous, micro, speed, line, left);
    const Conserved at_right = face_flux(domain, previous, micro, speed, line, right);
    const double inverse_width = domain.inverse_width(line);
    with_nodes(domain.order, [&](auto count) {
      constexpr int nodes = decltype(count)::value;
      Conserved flux[nodes];
      for (int m = 0; m < nodes; ++m) {
        const int k = line.node(m);
        const Conserved U = turned(previous(line.element, k), line.axis);
        flux[m] = euler_flux(U, domain.gas.primitive(U)) +
                  domain.knudsen(line.element, k) * turned(micro(line.element, k), line.axis);
      }
      const auto at_node = [&](int m) { return flux[m]; };
      for (int m = 0; m < nodes; ++m) {
        const Conserved derivative = weak_derivative(*domain.basis, nodes, m, at_node, at_left, at_right);
        rate[line.node(m)] = rate[line.node(m)] - inverse_width * turned(derivative, line.axis);
      }
    });
  }
};

template <class Kernel, IfSame<Kernel, LaxFriedrichsFlux> = true>
void launch(const Kernel& kernel) {
  static const std::string label = "rarefy::lax_friedrichs_flux";
  launch_on_mesh(label, kernel.domain.elements, kernel);
}

}  // namespace rarefy::kernels
