// r_h, the DG gradient of T, with those of u beside it; and Scheme II's source, which they give in closed form:
//   (I - Pi) v . grad M = (A . r / sqrt(T) + 2 B : grad u) M.
#pragma once

#include "kernels/dg/flow.hpp"
#include "kernels/dg/launch_on_mesh.hpp"
#include "kernels/gas/modulated_maxwellian.hpp"

namespace rarefy::kernels {

// Puts a line's part of the derivatives into its element's `gradients` (node). The lines along xi must come first.
// The face values are those of the trace of U, not the trace of nodal T and u.
KOKKOS_FORCEINLINE_FUNCTION void differentiate(const Domain& domain, const Field& state, const Maxwellian* nodal,
                                               const Line& line, FlowGradient* gradients) {
  const auto face_value = [&](Side side) {
    return blend(
        domain.outer_share_of_state(line, side),
        [&] { return flow_of(domain.gas.primitive(domain.trace(state, line, side))); },
        [&] { return flow_of(domain.gas.primitive(domain.outer_state(state, line, side))); });
  };
  const Flow at_left = face_value(left);
  const Flow at_right = face_value(right);

  // The derivative along an axis is the divergence of q times that axis's unit vector.
  for (int axis = line.is_curved ? 0 : line.axis; axis <= (line.is_curved ? domain.axes - 1 : line.axis); ++axis) {
    const auto unit = [&](int component) { return component == axis ? 1.0 : 0.0; };
    const auto at_face = [&](Side side) {
      return domain.face_length(line, side) * domain.turn(line, side).normal_part(unit);
    };
    const auto at_node = [&](int m) { return domain.through(line, m, unit) * flow_of(nodal[line.node(m)]); };
    const Flow through_left = at_face(left) * at_left;
    const Flow through_right = at_face(right) * at_right;
    for (int k = 0; k < domain.order; ++k) {
      const Flow part =
          domain.scale(line, k) * weak_derivative(*domain.basis, domain.order, k, at_node, through_left, through_right);
      Flow& slope = gradients[line.node(k)].along[axis];
      slope = line.is_curved && line.axis > 0 ? slope + part : part;
      if (line.axis > 0 && axis > 0 && domain.is_axisymmetric)  // less q times the divergence of that vector
        slope = slope + -domain.hoop(line.element, line.node(k)) * flow_of(nodal[line.node(k)]);
    }
  }
}

// scale * (I - Pi) v . grad M. The Chapman-Enskog g needs a factor on its heat, and the `lag` of Gas::dilation.
// About an axis, the gas stretches around it at the rate `hoop_strain`, u_y / y.
template <class S, class N>
KOKKOS_FORCEINLINE_FUNCTION ModulatedGaussian<S, 3, N> gradient_source(const Gas& gas, const MaxwellianOf<N>& M,
                                                                       const FlowGradientOf<N>& gradient,
                                                                       Like<N> hoop_strain, Like<N> scale,
                                                                       Like<N> heat_factor = N(1), Like<N> lag = N(0)) {
  constexpr bool has_stress = S::axes > 1 || S::distributions > transverse_energy;
  const N around = S::is_axisymmetric ? hoop_strain : N(0);
  const N divergence = gradient.template divergence<S::axes>() + around;
  const N dilation = has_stress ? (S::is_polyatomic ? gas.dilation(lag) : N(gas.gamma_minus_1)) * divergence : N(0);
  Modulation<N> modulation{N(0), {}, {}, 2.0F * around - dilation, {}};
  each_axis<S::axes>([&](int i) {
    modulation.heat[i] = heat_factor * gradient.along[i].temperature * M.inverse_sigma;
    modulation.linear[i] = -modulation.heat[i];
    if (has_stress) modulation.square(i, i) = gradient.along[i].u[i] - around;
    for (int j = i + 1; j < S::components; ++j) modulation.square(i, j) = 0.5F * gradient.template shear<S::axes>(i, j);
  });
  // Where the grid widened the Gaussian, this keeps the true pressure in the stress and the heat flux.
  const N narrowing = M.temperature * M.inverse_sigma * M.inverse_sigma;
  const N amplitude = scale * narrowing * M.peak(S::resolved);
  auto source = reduce<S, 3>(gas, M, modulation, amplitude);
  add_internal_mode(gas, M, -2.0F * amplitude * (around + N(1.0 / 3) * lag * divergence), {}, source);
  return source;
}

struct Gradient {
  static constexpr const char* label = "rarefy::gradient";
  Domain domain;
  Field state;
  Span<const Maxwellian**> maxwellians;
  Span<FlowGradient**> slopes;

  template <int Axes>
  KOKKOS_FUNCTION void on(int element) const {
    domain.each_line<Axes>(element, [&](const Line& line) {
      differentiate(domain, state, &maxwellians(element, 0), line, &slopes(element, 0));
    });
  }
};

}  // namespace rarefy::kernels
