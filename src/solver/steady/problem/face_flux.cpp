#include "solver/steady/problem/face_flux.hpp"

#include "kernels/boundary/emission.hpp"

namespace rarefy {

using namespace kernels;

namespace {

Turn along(const Point& normal) { return {0, true, normal}; }

}  // namespace

Conserved half_flux(const Gas& gas, const Primitive& w, const Point& normal) {
  return turned(half_range_flux(gas, turned(w, along(normal))), along(normal));
}

Conserved returned_flux(const WholeMesh& mesh, int point, const Condition& condition, const Primitive& gas,
                        const Conserved& leaving) {
  const WholeMesh::Crossing& at = mesh.points[point];
  const Face kind = mesh.kind(at.border);
  if (kind == Face::mirror) return reflected(leaving, along(at.normal));
  if (kind != Face::wall && kind != Face::opening) return {};
  const Facing facing = mesh.facing(at.border);
  return facing.back(exact_emission(mesh.space.domain.gas, condition, {facing(gas), facing(leaving)}).flux);
}

bool slips(const WholeMesh& mesh, int point) {
  const int border = mesh.points[point].border;
  return border >= 0 && mesh.kind(border) == Face::wall && !mesh.space.problem.scheme.kinetic();
}

Conserved slip_outflow(const WholeMesh& mesh, int point, const Condition& wall, const Primitive& gas) {
  const Facing facing = mesh.facing(mesh.points[point].border);
  const Primitive w = facing(gas);
  Conserved flux = slip_wall_flux(mesh.space.domain.gas, w, wall);
  // The pressure of an elastic impact, which safeguards.hpp lists.
  flux.momentum.x += 2 * w.density * std::pow(std::max(w.u.x, 0.0), 2);
  return facing.back(flux);
}

Conserved LineOfGas::mean() const {
  Conserved sum{};
  for (int depth = 0; depth < mesh_.nodal.order(); ++depth)
    sum = sum + mesh_.space.basis.weight[depth] * mesh_.space.domain.gas.conserved(behind[depth]);
  return sum;
}

Primitive LineOfGas::trace() const {
  double pressure = 0;
  Primitive sum{};
  for (int depth = 0; depth < mesh_.nodal.order(); ++depth) {
    const Primitive& w = behind[depth];
    const double weight = mesh_.trace_weight(depth);
    pressure += weight * w.density * w.temperature;
    sum = {0, sum.u + weight * w.u, sum.temperature + weight * w.temperature};
  }
  sum.temperature = std::max(sum.temperature, 0.25 * behind[0].temperature);
  sum.density = std::max(pressure, 0.25 * behind[0].density * behind[0].temperature) / sum.temperature;
  return sum;
}

Primitive LineOfGas::swept_trace() const {
  const Gas& gas = mesh_.space.domain.gas;
  Conserved sum{};
  for (int depth = 0; depth < mesh_.nodal.order(); ++depth)
    sum = sum + mesh_.trace_weight(depth) * gas.conserved(behind[depth]);
  return gas.primitive(moved_towards(gas.conserved(behind[0]), sum, 0.5));
}

Conserved LineOfGas::leaving(double share) const {
  const auto of = [&](const Primitive& w) { return half_flux(mesh_.space.domain.gas, w, mesh_.points[point_].normal); };
  Conserved sum = share > 0 ? share * of(trace()) : Conserved{};
  for (int depth = 0; share < 1 && depth < mesh_.nodal.order(); ++depth)
    sum = sum + (1 - share) * mesh_.trace_weight(depth) * of(behind[depth]);
  return sum;
}

double LineOfGas::balanced_share(double time) const {
  const double per_width = mesh_.nodes[mesh_.node_behind(point_, 0)].inverse_jacobian * mesh_.points[point_].length;
  return std::pow(std::max(1 - std::pow(10 * time * per_width, 2) * behind[0].temperature, 0.0), 2);
}

double LineOfGas::insulation(double time) const {
  const Condition& opening = mesh_.conditions[mesh_.points[point_].border];
  if (opening.insulated == 0) return 0;
  return (1 - conducted_share(mesh_.space.domain.gas, opening, trace())) * (1 - opening.undisturbed) *
         balanced_share(time);
}

Conserved returned_with_heat(const WholeMesh& mesh, int border, const Iterate& of, const std::vector<double>& times) {
  const Condition& opening = mesh.conditions[border];
  if (opening.law != Law::pressure && opening.law != Law::mass_flow) return {};
  const Gas& gas = mesh.space.domain.gas;
  const int point = mesh.point_of(mesh.border[border]);
  const LineOfGas line(mesh, point, [&](int node) { return gas.primitive(of.U[node]); });
  StressAndHeat trace{};
  for (int depth = 0; depth < mesh.nodal.order(); ++depth)
    trace = trace + mesh.trace_weight(depth) * of.closure[mesh.node_behind(point, depth)];
  const double time = times[mesh.node_behind(point, 0)];
  const Facing facing = mesh.facing(border);
  const Point heat = mesh.space.domain.axes > 1 ? translational_heat_along(facing.turn, trace) : Point{};
  const double speed = (gas.dimensions - gas.internal_dof + 2) * root_two_pi * std::sqrt(line.trace().temperature);
  return facing.back(Conserved{0, (1 - opening.undisturbed) * line.balanced_share(time) / speed * heat,
                               0.5 * line.insulation(time) * dot(mesh.points[point].normal, trace.heat)});
}

WellBalancing balance_fluxes(const WholeMesh& mesh, const Iterate& of, const std::vector<double>& times) {
  const std::vector<Primitive> gas = mesh.primitives(of.U);
  WellBalancing result{std::vector<Conserved>(mesh.points.size()), std::vector<Conserved>(gas.size())};
  for (int point = 0; point < static_cast<int>(mesh.points.size()); ++point) {
    const LineOfGas line(mesh, point, [&](int node) { return gas[node]; });
    const double share = line.balanced_share(times[mesh.node_behind(point, 0)]);
    if (share == 0) continue;
    const WholeMesh::Crossing& at = mesh.points[point];
    const Conserved plain = line.leaving(0);
    const Conserved more = share * (line.leaving(1) - plain);
    result.outflow[point] = result.outflow[point] + more;
    Conserved& beyond = result.outflow[mesh.beyond(point)];
    if (at.facing >= 0) {
      beyond = beyond - more;
      continue;
    }
    // An opening continues the gas beside it, and so must see that one Maxwellian too.
    const Condition& condition = mesh.conditions[at.border];
    beyond = beyond - share * (returned_flux(mesh, point, condition, line.trace(), line.leaving(1)) -
                               returned_flux(mesh, point, condition, line.swept_trace(), plain));
    beyond = beyond - returned_with_heat(mesh, at.border, of, times);
  }
  const NodeFluxes none{};
  for (int e = 0; e < mesh.elements; ++e) {
    mesh.divergence(e, none.data(), &result.outflow[size_t{1} * e * mesh.points_each],
                    &result.divergence[size_t{1} * e * mesh.nodes_each]);
  }
  return result;
}

}  // namespace rarefy
