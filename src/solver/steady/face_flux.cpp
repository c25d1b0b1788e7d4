#include "solver/steady/face_flux.hpp"

#include "kernels/gas/half_range.hpp"
#include "solver/space/geometry.hpp"

namespace rarefy {

using namespace kernels;

namespace {

Turn along(const Point& normal) { return {0, true, normal.x, normal.y}; }

}  // namespace

Conserved half_flux(const Gas& gas, const Primitive& w, const Point& normal) {
  return turned(half_range_flux(gas, turned(w, along(normal))), along(normal));
}

Conserved returned_flux(const WholeMesh& mesh, int point, const Wall& wall, const Conserved& leaving) {
  const WholeMesh::Crossing& at = mesh.points[point];
  const Face kind = mesh.kind(at.border);
  const Conserved image = reflected(leaving, along(at.normal));
  if (kind != Face::wall) return kind == Face::mirror ? image : Conserved{};
  const Turn turn = turn_at(mesh.nodal.mesh(), mesh.border[at.border]);
  const Conserved emitted =
      half_flux(mesh.space.domain.gas, turned(Primitive{1, 0, wall.speed, wall.temperature}, turn), -1 * at.normal);
  return wall.accommodation * leaving.mass / emitted.mass * emitted + (1 - wall.accommodation) * image;
}

bool slips(const WholeMesh& mesh, int point) {
  const int border = mesh.points[point].border;
  return border >= 0 && mesh.kind(border) == Face::wall && !mesh.space.setup.scheme.kinetic();
}

Conserved slip_outflow(const WholeMesh& mesh, int point, const Wall& wall, const Primitive& gas) {
  const FacePoint& at = mesh.border[mesh.points[point].border];
  const Turn turn = turn_at(mesh.nodal.mesh(), at);
  const Side side = at.side % 2 == 0 ? left : right;
  // A start may fly at the wall far faster than sound. It takes the pressure of an elastic impact to stop that.
  const double impact = 2 * gas.density * std::pow(std::max(dot(at.normal, {gas.ux, gas.uy}), 0.0), 2);
  return outward_sign(at.side) * turned(slip_wall_flux(mesh.space.domain.gas, turned(gas, turn), wall, side), turn) +
         impact * Conserved{0, at.normal.x, at.normal.y, 0};
}

Wall wall_near(const WholeMesh& mesh, int point, const Primitive& gas) {
  const int border = mesh.points[point].border;
  Wall wall = mesh.walls[border];
  const double along = turned(gas, turn_at(mesh.nodal.mesh(), mesh.border[border])).uy;
  const double sound = std::sqrt(gas.temperature);
  wall.temperature = std::min(wall.temperature, 1.5 * gas.temperature);
  wall.speed = std::clamp(wall.speed, along - sound, along + sound);
  return wall;
}

Primitive LineOfGas::trace() const {
  double pressure = 0;
  Primitive sum{};
  for (int depth = 0; depth < mesh_.nodal.order(); ++depth) {
    const Primitive& w = behind[depth];
    const double weight = mesh_.trace_weight(depth);
    pressure += weight * w.density * w.temperature;
    sum = {0, sum.ux + weight * w.ux, sum.uy + weight * w.uy, sum.temperature + weight * w.temperature};
  }
  sum.temperature = std::max(sum.temperature, 0.25 * behind[0].temperature);
  sum.density = std::max(pressure, 0.25 * behind[0].density * behind[0].temperature) / sum.temperature;
  return sum;
}

Conserved LineOfGas::leaving(double share) const {
  const auto of = [&](const Primitive& w) { return half_flux(mesh_.space.domain.gas, w, mesh_.points[point_].normal); };
  Conserved sum = share > 0 ? share * of(trace()) : Conserved{};
  for (int depth = 0; share < 1 && depth < mesh_.nodal.order(); ++depth)
    sum = sum + (1 - share) * mesh_.trace_weight(depth) * of(behind[depth]);
  return sum;
}

double LineOfGas::amended_share(double time) const {
  const double per_width = mesh_.nodes[mesh_.node_behind(point_, 0)].inverse_jacobian * mesh_.points[point_].length;
  return std::pow(std::max(1 - std::pow(10 * time * per_width, 2) * behind[0].temperature, 0.0), 2);
}

Amendment amend_fluxes(const WholeMesh& mesh, const std::vector<Primitive>& gas, const std::vector<double>& times) {
  std::vector<Conserved> more(mesh.points.size());
  for (int point = 0; point < static_cast<int>(more.size()); ++point) {
    const LineOfGas line(mesh, point, [&](int node) { return gas[node]; });
    const double share = line.amended_share(times[mesh.node_behind(point, 0)]);
    if (share > 0) more[point] = share * (line.leaving(1) - line.leaving(0));
  }

  Amendment result{more, std::vector<Conserved>(gas.size())};
  for (int point = 0; point < static_cast<int>(more.size()); ++point) {
    const int facing = mesh.points[point].facing;
    result.outflow[point] =
        more[point] -
        (facing >= 0 ? more[facing] : returned_flux(mesh, point, mesh.walls[mesh.points[point].border], more[point]));
  }
  const NodeFluxes none{};
  for (int e = 0; e < mesh.elements; ++e) {
    mesh.divergence(e, none.data(), &result.outflow[size_t{1} * e * mesh.points_each],
                    &result.divergence[size_t{1} * e * mesh.nodes_each]);
  }
  return result;
}

}  // namespace rarefy
