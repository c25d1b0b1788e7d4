// The Navier-Stokes equations in one element, by hybridised DG (HDG), linearised about a state. They have the form that
// a sweep has in a dense gas. An element sends a partial flux p through each face: that of the half of its Maxwellians
// that leaves, plus half of its viscous flux. The unknown at a face is the state W whose two halves carry S W = p + p',
// with p' from the other side. The flux is then p - p' = 2 p - S W, and W gives the gradients too, so no element needs
// another's nodes.
#pragma once

#include "solver/steady/correction/change.hpp"
#include "solver/steady/problem/face_flux.hpp"

namespace rarefy {

// Of stress and heat.
struct ViscousFlux {
  kernels::Flux along;
  double zz;  // the normal stress along z, or around an axis
};

inline ViscousFlux operator+(const ViscousFlux& a, const ViscousFlux& b) { return {a.along + b.along, a.zz + b.zz}; }
inline ViscousFlux operator*(double s, const ViscousFlux& a) { return {s * a.along, s * a.zz}; }

struct FluidNode {
  kernels::Primitive w;
  double relaxation_time;   // the viscosity over the pressure
  double pseudo_time_rate;  // 1 over a step in pseudo-time
  ViscousFlux viscous{};
};

// Of half_flux.
Derivative half_slope(const kernels::Gas& gas, const kernels::Primitive& w, const Point& normal);

// The part of p' at a boundary that continues the gas inside. inwards(node) is the half flux of a node's Maxwellian.
// An outflow sends back the element's mean. In the fluid equations, a fixed state has the viscous flux of its
// neighbour. An opening returns the share `insulation` of the heat that leaves.
template <class Inwards, class Viscous>
kernels::Conserved continued_flux(const WholeMesh& mesh, int point, const Inwards& inwards, const Viscous& viscous,
                                  double insulation) {
  const WholeMesh::Crossing& at = mesh.points[point];
  const bool is_outflow = mesh.kind(at.border) == kernels::Face::outflow;
  const bool is_fixed = mesh.kind(at.border) == kernels::Face::fixed && !mesh.space.problem.scheme.kinetic();
  kernels::Conserved sum{};
  for (int depth = 0; (is_outflow || is_fixed) && depth < mesh.nodal.order(); ++depth) {
    const int node = mesh.node_behind(point, depth);
    const kernels::Conserved half = -0.5 * dot(at.normal, viscous(node));
    sum =
        sum + (is_outflow ? mesh.space.basis.weight[depth] * (inwards(node) + half) : mesh.trace_weight(depth) * half);
  }
  sum = (1 - mesh.conditions[at.border].undisturbed) * sum;
  for (int depth = 0; insulation > 0 && depth < mesh.nodal.order(); ++depth)
    sum.energy +=
        0.5 * insulation * mesh.trace_weight(depth) * dot(at.normal, viscous(mesh.node_behind(point, depth))).energy;
  return sum;
}

// The stress and heat flux in an element of this gas, by the gradients of a flow, or of a change of one.
struct ViscousResponse {
  template <class State>
  ViscousResponse(const WholeMesh& mesh, const kernels::Gas& gas, const FluidNode* state, int element,
                  const State* at_nodes, const State* at_points);

  [[nodiscard]] ViscousFlux at(size_t node) const { return {flux[node], zz[node]}; }

  NodeFluxes flux;
  std::array<double, kernels::most_nodes<max_axes>> zz;
};

class HdgElement {
 public:
  HdgElement(const WholeMesh& mesh, const kernels::Gas& gas, const std::vector<FluidNode>& state, int element);

  // The left sides of the equations at its nodes, and then its share of those at its points.
  // With `offsets`, the unknowns must be zero, and the element sees those states at its points.
  void apply(const Change* unknowns, const Change* offsets, kernels::Conserved* result) const;

  // The offset of a point's state at which this much more flux enters.
  [[nodiscard]] Change offset_for(int point, const kernels::Conserved& entering) const;

 private:
  struct NodeTerms {
    std::array<Derivative, max_axes> euler_flux;
    Derivative local;  // pseudo-time, the force, and the pressure around an axis
    double viscosity_slope;
  };
  struct PointTerms {
    std::array<Derivative, kernels::max_nodes> leaving;  // (depth)
    Derivative both_halves;                              // S
    // What a boundary sends in: by the gas at each depth, and by the parts of the flux that hits it.
    std::array<Derivative, kernels::max_nodes> by_gas;
    DerivativeBy<kernels::Conserved> by_flux;
    double insulation, temperature;
  };

  void linearise_boundary(int p, const LineOfGas& line, double share);
  void linearise_flattening();
  void add_drift(const Change* at_nodes, const Change* at_points, NodeFluxes& flux) const;

  const WholeMesh& mesh_;
  const kernels::Gas& gas_;
  const std::vector<FluidNode>& state_;
  int element_;
  int first_node_, first_point_;
  std::vector<NodeTerms> nodes_;
  std::vector<PointTerms> points_;
  std::vector<Derivative> flattening_;  // (node, by the change at a node), if it acts
};

}  // namespace rarefy
