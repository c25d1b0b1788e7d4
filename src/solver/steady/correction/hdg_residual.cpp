#include "solver/steady/correction/hdg_residual.hpp"

#include "solver/steady/problem/outflow_waves.hpp"
#include "solver/steady/safeguards/flattening.hpp"

namespace rarefy {

using namespace kernels;

namespace {

// What each element sends through its points, and what it has at its nodes.
struct Sent {
  std::vector<Conserved> partial;    // (point): p
  std::vector<Conserved> of_face;    // (point): its half of S W
  std::vector<ViscousFlux> viscous;  // (node)
};

// S W is expanded about the traces, so that any W will do.
Conserved half_of_face(const Gas& gas, const Primitive& trace, const Primitive& face, const Point& normal) {
  return half_flux(gas, trace, normal) + half_slope(gas, trace, normal)(change_between(trace, face));
}

Sent send(const WholeMesh& mesh, const std::vector<Primitive>& gas, const std::vector<Primitive>& faces,
          const std::vector<double>& times) {
  const Gas& kind = mesh.space.domain.gas;
  Sent sent;
  std::vector<FluidNode> state(mesh.nodes_each);
  for (int e = 0; e < mesh.elements; ++e) {
    const size_t first = size_t{1} * e * mesh.nodes_each;
    for (int k = 0; k < mesh.nodes_each; ++k) state[k] = {gas[first + k], times[first + k], 0};
    const ViscousResponse response(mesh, kind, state.data(), e, &gas[first], &faces[size_t{1} * e * mesh.points_each]);
    for (int k = 0; k < mesh.nodes_each; ++k) sent.viscous.push_back(response.at(k));
  }
  for (int point = 0; point < static_cast<int>(faces.size()); ++point) {
    const Point& normal = mesh.points[point].normal;
    const LineOfGas line(mesh, point, [&](int node) { return gas[node]; });
    Conserved partial = line.leaving(line.balanced_share(times[mesh.node_behind(point, 0)]));
    for (int depth = 0; depth < mesh.nodal.order(); ++depth)
      partial =
          partial + 0.5 * mesh.trace_weight(depth) * dot(normal, sent.viscous[mesh.node_behind(point, depth)].along);
    sent.partial.push_back(partial);
    sent.of_face.push_back(half_of_face(kind, line.trace(), faces[point], normal));
  }
  return sent;
}

// p' at a point of the boundary, but for the OutflowWaves.
Conserved from_boundary(const WholeMesh& mesh, int point, const std::vector<Primitive>& gas, const Sent& sent,
                        double time) {
  const WholeMesh::Crossing& at = mesh.points[point];
  const Gas& kind = mesh.space.domain.gas;
  const LineOfGas line(mesh, point, [&](int node) { return gas[node]; });
  const Primitive trace = line.trace();
  const Condition& condition = mesh.conditions[at.border];
  if (slips(mesh, point)) return sent.partial[point] - slip_outflow(mesh, point, condition, trace);
  const Conserved entering = returned_flux(mesh, point, condition, trace, sent.partial[point]) +
                             continued_flux(
                                 mesh, point, [&](int node) { return half_flux(kind, gas[node], -1 * at.normal); },
                                 [&](int node) { return sent.viscous[node].along; }, line.insulation(time));
  return mesh.kind(at.border) == Face::fixed ? entering + half_flux(kind, mesh.outside[at.border], -1 * at.normal)
                                             : entering;
}

}  // namespace

HdgResidual::HdgResidual(const WholeMesh& mesh, const std::vector<Conserved>& U, const std::vector<Primitive>& faces,
                         const std::vector<double>& times)
    : divergence(U.size()), mismatch(faces.size()) {
  const Gas& kind = mesh.space.domain.gas;
  const std::vector<Primitive> gas = mesh.primitives(U);
  const Sent sent = send(mesh, gas, faces, times);
  const OutflowWaves added(mesh, U);
  viscous = sent.viscous;
  std::vector<Conserved> net(faces.size());
  std::vector<Conserved> outflow(faces.size());
  for (int point = 0; point < static_cast<int>(faces.size()); ++point) {
    const WholeMesh::Crossing& at = mesh.points[point];
    const Conserved& own = sent.partial[point];
    const bool is_inside = at.facing >= 0;
    const Conserved other =
        is_inside ? sent.partial[at.facing]
                  : from_boundary(mesh, point, gas, sent, times[mesh.node_behind(point, 0)]) + added.fluxes[at.border];
    const Conserved other_half =
        is_inside ? sent.of_face[at.facing]
                  : half_of_face(kind, LineOfGas(mesh, point, [&](int node) { return gas[node]; }).trace(),
                                 faces[point], -1 * at.normal);
    mismatch[point] = (own + other) - (sent.of_face[point] + other_half);
    net[point] = own - other;
    outflow[point] = net[point] + mismatch[point];
  }
  for (int i = 0; i < static_cast<int>(mesh.reported.size()); ++i) {
    const int point = mesh.point_of(mesh.reported[i]);
    const LineOfGas line(mesh, point, [&](int node) { return gas[node]; });
    loads.push_back(mesh.load_at(i, net[point], line.trace(), sent.partial[point]));
  }

  NodeFluxes flux{};
  for (int e = 0; e < mesh.elements; ++e) {
    const size_t first = size_t{1} * e * mesh.nodes_each;
    for (int k = 0; k < mesh.nodes_each; ++k) {
      for (int axis = 0; axis < max_axes; ++axis)
        flux[k][axis] = euler_flux(U[first + k], gas[first + k], axis) + sent.viscous[first + k].along[axis];
    }
    mesh.divergence(e, flux.data(), &outflow[size_t{1} * e * mesh.points_each], &divergence[first]);
    NodeRates rates;
    if (!flattening(mesh, e, &gas[first], rates)) continue;
    for (int k = 0; k < mesh.nodes_each; ++k) divergence[first + k] = divergence[first + k] + rates[k];
  }
  for (size_t i = 0; i < U.size(); ++i) {
    divergence[i] = divergence[i] - kind.forcing(U[i]);
    divergence[i].momentum.y -= mesh.nodes[i].hoop * (gas[i].density * gas[i].temperature + viscous[i].zz);
    forcing = forcing + mesh.nodes[i].weight * kind.forcing(U[i]);
  }
}

}  // namespace rarefy
