// The Navier-Stokes equations in one element, by hybridised DG (HDG). They have the form that a sweep has in a dense
// gas. An element sends a partial flux p through each face: that of the half of its Maxwellians that leaves, plus half
// of its viscous flux. The unknown at a face is the state W whose two halves carry S W = p + p', with p' from the other
// side. The flux is then p - p' = 2 p - S W, and W gives the gradients too, so no element needs another's nodes.
#pragma once

#include "kernels/fluid/change.hpp"
#include "kernels/fluid/face_flux.hpp"
#include "kernels/other_equations/navier_stokes_flux.hpp"

namespace rarefy::kernels {

// Of stress and heat.
struct ViscousFlux {
  Flux along;
  double zz;  // in two dimensions: the normal stress along z, or around an axis
};

KOKKOS_FORCEINLINE_FUNCTION ViscousFlux operator+(const ViscousFlux& a, const ViscousFlux& b) {
  return {a.along + b.along, a.zz + b.zz};
}
KOKKOS_FORCEINLINE_FUNCTION ViscousFlux operator*(double s, const ViscousFlux& a) { return {s * a.along, s * a.zz}; }

struct FluidNode {
  Primitive w;
  double relaxation_time;   // the viscosity over the pressure
  double pseudo_time_rate;  // 1 over a step in pseudo-time
  ViscousFlux viscous{};
};

// Of half_flux.
template <int Axes>
KOKKOS_INLINE_FUNCTION Derivative<Axes> half_slope(const Gas& gas, const Primitive& w, const Vector& normal) {
  return derivative<Axes>(w, [&](const Primitive& of) { return half_flux(gas, of, normal); });
}

// In gas w, by these gradients of a flow, or of a change of one. About an axis, `hoop_strain` is its u_y / y.
template <int Axes>
KOKKOS_FORCEINLINE_FUNCTION ViscousFlux viscous_response(const Gas& gas, const Primitive& w, double time,
                                                         const VectorOf<Flow>& slopes, double hoop_strain) {
  const Maxwellian M{w.density, w.u, w.temperature, {}, 0, 0, 1 / time};
  FlowGradient gradient;
  each_axis<Axes>([&](int axis) { gradient.along[axis] = slopes[axis]; });
  ViscousFlux flux{{}, Axes < 3 ? normal_stress<Axes>(gas, M, gradient, hoop_strain, hoop_strain) : 0};
  each_axis<Axes>([&](int axis) { flux.along[axis] = viscous_flux<Axes>(gas, M, gradient, hoop_strain, axis); });
  return flux;
}

// The same at a node, where at_node(k) and at_point(p) are the states in its element.
template <class AtNode, class AtPoint>
KOKKOS_FORCEINLINE_FUNCTION ViscousFlux viscous_response(const FluidMesh& mesh, const Gas& gas, int node,
                                                         const Primitive& w, double time, const AtNode& at_node,
                                                         const AtPoint& at_point) {
  const int own = node % mesh.nodes_each;
  const VectorOf<Flow> slopes = mesh.gradient(
      node / mesh.nodes_each, own, [&](int k) { return flow_of(at_node(k)); },
      [&](int p) { return flow_of(at_point(p)); });
  return mesh.axes == 3 ? viscous_response<3>(gas, w, time, slopes, 0)
                        : viscous_response<2>(gas, w, time, slopes, mesh.nodes[node].hoop * at_node(own).u.y);
}

// The part of p' at a boundary that continues the gas inside. inwards(node) is the half flux of a node's Maxwellian,
// and viscous(node) its viscous flux out through the point. An outflow sends back the element's mean. In the fluid
// equations, a fixed state has the viscous flux of its neighbour. An opening returns the share `insulation` of the heat
// that leaves.
template <class Inwards, class Viscous>
KOKKOS_INLINE_FUNCTION Conserved continued_flux(const FluidMesh& mesh, int border, const Inwards& inwards,
                                                const Viscous& viscous, double insulation) {
  const FluidMesh::Border& at = mesh.border[border];
  const bool is_outflow = at.kind == Face::outflow;
  const bool is_fixed = at.kind == Face::fixed && !mesh.is_kinetic;
  Conserved sum{};
  for (int depth = 0; (is_outflow || is_fixed) && depth < mesh.order; ++depth) {
    const int node = mesh.node_behind(at.point, depth);
    const Conserved half = -0.5 * viscous(node);
    sum = sum + (is_outflow ? mesh.basis->weight[depth] * (inwards(node) + half) : mesh.trace_weight(depth) * half);
  }
  sum = (1 - mesh.conditions[border].undisturbed) * sum;
  for (int depth = 0; insulation > 0 && depth < mesh.order; ++depth)
    sum.energy += 0.5 * insulation * mesh.trace_weight(depth) * viscous(mesh.node_behind(at.point, depth)).energy;
  return sum;
}

}  // namespace rarefy::kernels
