#include "solver/steady/correction/hdg_element.hpp"

#include "algebra/dense.hpp"
#include "kernels/other_equations/navier_stokes_flux.hpp"
#include "solver/steady/problem/outflow_waves.hpp"
#include "solver/steady/safeguards/boundaries.hpp"
#include "solver/steady/safeguards/flattening.hpp"
#include "solver/steady/safeguards/safeguards.hpp"

namespace rarefy {
namespace {

using namespace kernels;

// By central differences.
template <class Function>
Derivative derivative(const Primitive& w, const Function& function) {
  constexpr double step = 1e-5;
  const double speed = std::sqrt(w.temperature);
  Primitive sizes{w.density, {}, w.temperature};
  for (int axis = 0; axis < max_axes; ++axis) sizes.u[axis] = speed;
  Derivative slope;
  for (int i = 0; i < fluid_unknowns; ++i) {
    Primitive above = w;
    Primitive below = w;
    unknown(above, i) += step * unknown(sizes, i);
    unknown(below, i) -= step * unknown(sizes, i);
    const double unit = i == 0 ? w.density : 1;  // a Change has the density's logarithm
    slope.by[i] = unit / (unknown(above, i) - unknown(below, i)) * (function(above) - function(below));
  }
  return slope;
}

}  // namespace

Derivative half_slope(const Gas& gas, const Primitive& w, const Point& normal) {
  return derivative(w, [&](const Primitive& of) { return half_flux(gas, of, normal); });
}

template <class State>
ViscousResponse::ViscousResponse(const WholeMesh& mesh, const Gas& gas, const FluidNode* state, int element,
                                 const State* at_nodes, const State* at_points) {
  const auto slopes = mesh.gradient(
      element, [&](int k) { return flow_of(at_nodes[k]); }, [&](int p) { return flow_of(at_points[p]); });
  for (int k = 0; k < mesh.nodes_each; ++k) {
    const Primitive& w = state[k].w;
    const Maxwellian M{w.density, w.u, w.temperature, {}, 0, 0, 1 / state[k].relaxation_time};
    FlowGradient gradient;
    for (int axis = 0; axis < max_axes; ++axis) gradient.along[axis] = slopes[axis][k];
    const double hoop_strain = mesh.nodes[element * mesh.nodes_each + k].hoop * at_nodes[k].u.y;
    for (int axis = 0; axis < max_axes; ++axis)
      flux[k][axis] = viscous_flux<max_axes>(gas, M, gradient, hoop_strain, axis);
    zz[k] = normal_stress<max_axes>(gas, M, gradient, hoop_strain, hoop_strain);
  }
}
template ViscousResponse::ViscousResponse(const WholeMesh&, const Gas&, const FluidNode*, int, const Change*,
                                          const Change*);
template ViscousResponse::ViscousResponse(const WholeMesh&, const Gas&, const FluidNode*, int, const Primitive*,
                                          const Primitive*);

HdgElement::HdgElement(const WholeMesh& mesh, const Gas& gas, const std::vector<FluidNode>& state, int element)
    : mesh_(mesh),
      gas_(gas),
      state_(state),
      element_(element),
      first_node_(element * mesh.nodes_each),
      first_point_(element * mesh.points_each),
      nodes_(mesh.nodes_each),
      points_(mesh.points_each) {
  for (int k = 0; k < mesh.nodes_each; ++k) {
    const FluidNode& node = state[first_node_ + k];
    for (int axis = 0; axis < max_axes; ++axis) {
      nodes_[k].euler_flux[axis] =
          derivative(node.w, [&](const Primitive& w) { return euler_flux(gas.conserved(w), w, axis); });
    }
    nodes_[k].viscosity_slope = gas.viscosity.slope(std::log(node.w.temperature));
    nodes_[k].local = derivative(node.w, [&](const Primitive& w) {
      const Conserved spreading{0, {0, mesh.nodes[first_node_ + k].hoop * w.density * w.temperature}, 0};
      return node.pseudo_time_rate * gas.conserved(w) - gas.forcing(gas.conserved(w)) - spreading;
    });
  }
  for (int p = 0; p < mesh.points_each; ++p) {
    const int point = first_point_ + p;
    const WholeMesh::Crossing& at = mesh.points[point];
    const auto at_node = [&](int node) { return state[node].w; };
    const LineOfGas line(mesh, point, at_node);
    const double share = line.balanced_share(state[mesh.node_behind(point, 0)].relaxation_time);
    for (int depth = 0; depth < mesh.nodal.order(); ++depth) {
      points_[p].leaving[depth] = derivative(line.behind[depth], [&](const Primitive& w) {
        const Conserved of_node = (1 - share) * mesh.trace_weight(depth) * half_flux(gas, w, at.normal);
        return share > 0 ? of_node + share * line.with(depth, w).leaving(1) : of_node;
      });
    }
    points_[p].temperature = std::max(line.trace().temperature, 0.5 * line.behind[0].temperature);
    if (at.border >= 0) linearise_boundary(p, line, share);
    const Derivative own = half_slope(gas, line.trace(), at.normal);
    const Derivative other = half_slope(gas, LineOfGas(mesh, mesh.beyond(point), at_node).trace(), -1 * at.normal);
    for (size_t i = 0; i < own.by.size(); ++i) points_[p].both_halves.by[i] = own.by[i] + other.by[i];
  }
  if (!mesh.space.problem.scheme.kinetic()) linearise_flattening();
}

void HdgElement::linearise_boundary(int p, const LineOfGas& line, double share) {
  const int point = first_point_ + p;
  const int border = mesh_.points[point].border;
  const Primitive trace = line.trace();
  const Condition condition = condition_near(mesh_, point, trace);
  const Conserved leaving = line.leaving(share);
  const double strength = own_strength(mesh_, border, line);
  points_[p].insulation = line.insulation(state_[mesh_.node_behind(point, 0)].relaxation_time);
  const auto entering = [&](const LineOfGas& of, const Conserved& hitting) {
    if (slips(mesh_, point)) return hitting - slip_outflow(mesh_, point, condition, of.trace());
    return returned_flux(mesh_, point, condition, of.trace(), hitting) +
           wave_flux(mesh_, border, of, own_strength(mesh_, border, of) - strength);
  };
  for (int depth = 0; depth < mesh_.nodal.order(); ++depth) {
    points_[p].by_gas[depth] =
        derivative(line.behind[depth], [&](const Primitive& w) { return entering(line.with(depth, w), leaving); });
  }

  // Most answers are linear in the flux, and a long step then keeps the mass to round-off.
  const bool is_linear = slips(mesh_, point) || condition.law == Law::wall || condition.law == Law::none;
  const double speed = std::sqrt(trace.temperature);
  const double mass = (is_linear ? 1 : 1e-4) * trace.density * speed;
  for (int i = 0; i < fluid_unknowns; ++i) {
    Conserved change{};
    const double step = unknown(change, i) = mass * (i == 0 ? 1 : (i > max_axes ? trace.temperature : speed));
    points_[p].by_flux.by[i] = 0.5 / step * (entering(line, leaving + change) - entering(line, leaving - change));
  }
}

void HdgElement::linearise_flattening() {
  std::array<Primitive, most_nodes<max_axes>> gas{};
  for (int k = 0; k < mesh_.nodes_each; ++k) gas[k] = state_[first_node_ + k].w;
  NodeRates rates;
  if (!flattening(mesh_, element_, gas.data(), rates)) return;
  for (int k = 0; k < mesh_.nodes_each; ++k) {
    for (int m = 0; m < mesh_.nodes_each; ++m) {
      flattening_.push_back(derivative(gas[m], [&](const Primitive& w) {
        auto changed = gas;
        changed[m] = w;
        return flattening(mesh_, element_, changed.data(), rates) ? rates[k] : Conserved{};
      }));
    }
  }
}

Change HdgElement::offset_for(int point, const Conserved& entering) const {
  std::vector<double> matrix;
  std::vector<double> right;
  for (int column = 0; column < fluid_unknowns; ++column) {
    for (int i = 0; i < fluid_unknowns; ++i) matrix.push_back(unknown(points_[point].both_halves.by[column], i));
    right.push_back(unknown(entering, column));
  }
  const std::vector<double> x = solve_dense(matrix, right);
  Change offset{};
  for (int i = 0; i < fluid_unknowns; ++i) unknown(offset, i) = x[i];
  return offset;
}

// Down the gradient of the pressure. On scales beyond a free path it is of Burnett's order.
void HdgElement::add_drift(const Change* at_nodes, const Change* at_points, NodeFluxes& flux) const {
  const FluidNode* state = &state_[first_node_];
  const auto slopes = mesh_.gradient(
      element_, [&](int k) { return at_nodes[k].log_density + at_nodes[k].temperature / state[k].w.temperature; },
      [&](int p) { return at_points[p].log_density + at_points[p].temperature / points_[p].temperature; });
  for (int k = 0; k < mesh_.nodes_each; ++k) {
    const Primitive& w = state[k].w;
    Conserved carried = gas_.conserved(w);
    carried.energy += w.density * w.temperature;
    for (int axis = 0; axis < max_axes; ++axis)
      flux[k][axis] = flux[k][axis] -
                      safeguards::pressure_drift * state[k].relaxation_time * w.temperature * slopes[axis][k] * carried;
  }
}

void HdgElement::apply(const Change* unknowns, const Change* offsets, Conserved* result) const {
  const int nodes = mesh_.nodes_each;
  const Change* at_points = offsets != nullptr ? offsets : unknowns + nodes;
  const FluidNode* state = &state_[first_node_];
  ViscousResponse response(mesh_, gas_, state, element_, unknowns, at_points);
  NodeFluxes& flux = response.flux;
  if (mesh_.space.problem.scheme.kinetic()) add_drift(unknowns, at_points, flux);

  for (int k = 0; k < nodes; ++k) {
    const double warming = unknowns[k].temperature / state[k].w.temperature;
    const double thickening =
        gas_.has_viscosity_law ? nodes_[k].viscosity_slope * warming : unknowns[k].log_density + warming;
    response.zz[k] += thickening * state[k].viscous.zz;
    for (int axis = 0; axis < max_axes; ++axis) {
      const Conserved& viscous = state[k].viscous.along[axis];
      flux[k][axis] = flux[k][axis] + thickening * viscous;
      flux[k][axis].energy += dot(unknowns[k].u, viscous.momentum);
    }
  }

  std::array<Conserved, most_points> outflow{};
  for (int p = 0; p < mesh_.points_each; ++p) {
    const int point = first_point_ + p;
    const WholeMesh::Crossing& at = mesh_.points[point];
    Conserved leaving{};
    Conserved entering{};
    for (int depth = 0; depth < mesh_.nodal.order(); ++depth) {
      const int k = mesh_.node_behind(point, depth) - first_node_;
      entering = entering + points_[p].by_gas[depth](unknowns[k]);
      leaving =
          leaving + points_[p].leaving[depth](unknowns[k]) + 0.5 * mesh_.trace_weight(depth) * dot(at.normal, flux[k]);
    }
    outflow[p] = 2 * leaving - points_[p].both_halves(at_points[p]);
    const Conserved halves = points_[p].both_halves(unknowns[nodes + p]);
    const auto inwards = [&](int node) {
      return half_slope(gas_, state_[node].w, -1 * at.normal)(unknowns[node - first_node_]);
    };
    const auto viscous = [&](int node) { return flux[node - first_node_]; };
    if (at.border < 0) {
      result[nodes + p] = leaving - 0.5 * halves;
    } else {
      entering = entering + points_[p].by_flux(leaving) +
                 continued_flux(mesh_, point, inwards, viscous, points_[p].insulation);
      result[nodes + p] = leaving + entering - halves;
    }
  }

  for (int k = 0; k < nodes; ++k) {
    for (int axis = 0; axis < max_axes; ++axis) flux[k][axis] = flux[k][axis] + nodes_[k].euler_flux[axis](unknowns[k]);
  }
  mesh_.divergence(element_, flux.data(), outflow.data(), result);
  for (int k = 0; k < nodes; ++k) {
    result[k] = result[k] + nodes_[k].local(unknowns[k]);
    result[k].momentum.y -= mesh_.nodes[first_node_ + k].hoop * response.zz[k];
  }
  for (size_t i = 0; i < flattening_.size(); ++i)
    result[i / nodes] = result[i / nodes] + flattening_[i](unknowns[i % nodes]);
}

}  // namespace rarefy
