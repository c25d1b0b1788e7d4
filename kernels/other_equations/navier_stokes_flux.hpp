// The limit of <v m g> as eps goes to 0, which makes the macroscopic equation a local DG scheme for Navier-Stokes:
//   stress = -mu (grad u + grad u^T - k div u I),   q = -c_p (mu / Pr) grad T,   mu = p tau,   with k from
//   Gas::dilation.
#pragma once

#include "kernels/dg/launch_on_mesh.hpp"
#include "kernels/gradient.hpp"

namespace rarefy::kernels {

KOKKOS_FORCEINLINE_FUNCTION double viscosity_of(const Maxwellian& M) { return M.density * M.temperature / M.frequency; }

// Where the gas stretches at the rate `strain` along some direction. About an axis, `hoop_strain` is u_y / y.
template <int Axes>
KOKKOS_FORCEINLINE_FUNCTION double normal_stress(const Gas& gas, const Maxwellian& M, const FlowGradient& gradient,
                                                 double hoop_strain, double strain) {
  const double divergence = gradient.divergence<Axes>() + hoop_strain;
  return -viscosity_of(M) * (2 * strain - gas.dilation() * divergence);
}

// Along one axis. Without its factor eps, as <v m g> is.
template <int Axes>
KOKKOS_FORCEINLINE_FUNCTION Conserved viscous_flux(const Gas& gas, const Maxwellian& M, const FlowGradient& gradient,
                                                   double hoop_strain, int axis) {
  const Flow& slope = gradient.along[axis];
  const double viscosity = viscosity_of(M);
  Vector stress;
  each_axis([&](int other) { stress[other] = -viscosity * gradient.shear<Axes>(axis, other); });
  stress[axis] = normal_stress<Axes>(gas, M, gradient, hoop_strain, slope.u[axis]);
  const double heat = -0.5 * (gas.dimensions + 2) * viscosity / gas.prandtl * slope.temperature;
  return {0, stress, heat + dot(stress, M.u)};
}

struct NavierStokesFlux {
  static constexpr const char* label = "rarefy::navier_stokes_flux";
  Domain domain;
  Field state;
  Span<const Maxwellian**> maxwellians;
  Fluxes micro_flux;

  template <int Axes>
  KOKKOS_FUNCTION void on(int element) const {
    FlowGradient gradients[most_nodes<Axes>];
    domain.each_line<Axes>(
        element, [&](const Line& line) { differentiate(domain, state, &maxwellians(element, 0), line, gradients); });
    for (int k = 0; k < domain.nodes; ++k) {
      const Maxwellian& M = maxwellians(element, k);
      const double hoop_strain = domain.hoop(element, k) * M.u.y;
      for (int axis = 0; axis < Axes; ++axis)
        micro_flux.along(axis, element, k) = viscous_flux<Axes>(domain.gas, M, gradients[k], hoop_strain, axis);
      if (micro_flux.around.size() > 0)
        micro_flux.around(element, k) = normal_stress<Axes>(domain.gas, M, gradients[k], hoop_strain, hoop_strain);
    }
  }
};

}  // namespace rarefy::kernels
