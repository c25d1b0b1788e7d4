// The macroscopic equation:  dU/dt = -d/dx (F(U) + eps <v m g>) + force.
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

// The whole flux of U through a face.
KOKKOS_FORCEINLINE_FUNCTION Conserved face_flux(const Domain& domain, const Field& state, const Field& micro_flux,
                                                double speed, int element, Side side) {
  const Face kind = domain.face(element, side);
  if (kind == Face::open || kind == Face::wall) return domain.ends.flux(side);
  const Conserved inner = domain.trace(state, element, side);
  const Conserved outer = domain.outer_state(state, element, side);
  const Conserved micro = blend(
      domain.outer_share_of_flux(kind, side), [&] { return domain.trace(micro_flux, element, side); },
      [&] { return domain.outer_flux(micro_flux, element, side); });
  return lax_friedrichs(domain.gas, side == left ? outer : inner, side == left ? inner : outer, speed) +
         domain.face_knudsen(element + side) * micro;
}

// Takes the rate of the last stage, and forms  U = U_start + sum_j weight_j rate_j.
struct LaxFriedrichsFlux {
  Domain domain;
  Field start, previous, micro_flux, result;
  Span<Conserved***> rates;  // (stage, element, node)
  int stage;                 // of `previous`
  double weight[max_stages];
  const Status* speed_from;  // the global speed is found here on the device, or else it is `speed`
  double speed;
  Status* status;  // of the new stage, cleared here for the kernels that follow

  KOKKOS_FUNCTION void operator()(int element) const {
    if (element == 0) *status = {};
    const Gas& gas = domain.gas;
    const double alpha = speed_from != nullptr ? speed_from->speed : speed;
    const Conserved at_left = face_flux(domain, previous, micro_flux, alpha, element, left);
    const Conserved at_right = face_flux(domain, previous, micro_flux, alpha, element, right);
    const double inverse_width = domain.inverse_width(element);

    with_nodes(domain.nodes, [&](auto count) {
      constexpr int nodes = decltype(count)::value;
      Conserved flux[nodes];
      for (int k = 0; k < nodes; ++k) {
        const Conserved& U = previous(element, k);
        flux[k] = euler_flux(U, gas.primitive(U)) + domain.knudsen(element, k) * micro_flux(element, k);
      }
      const auto at_node = [&](int m) { return flux[m]; };
      for (int k = 0; k < nodes; ++k) {
        const Conserved& U = previous(element, k);
        const Conserved force{0, gas.force_x * U.mass, gas.force_y * U.mass, gas.force_x * U.x + gas.force_y * U.y};
        const Conserved rate =
            force - inverse_width * weak_derivative(*domain.basis, nodes, k, at_node, at_left, at_right);
        Conserved change = weight[stage] * rate;
        for (int j = 0; j < stage; ++j) change = change + weight[j] * rates(j, element, k);
        rates(stage, element, k) = rate;
        result(element, k) = start(element, k) + change;
      }
    });
  }
};

inline void launch(const LaxFriedrichsFlux& kernel) {
  static const std::string label = "rarefy::lax_friedrichs_flux";
  launch_on_elements(label, kernel.domain.elements, kernel);
}

}  // namespace rarefy::kernels
