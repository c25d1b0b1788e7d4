#include "solver/steady/safeguards/boundaries.hpp"

#include "solver/steady/problem/face_flux.hpp"
#include "solver/steady/safeguards/safeguards.hpp"

namespace rarefy {

using namespace kernels;

Condition condition_near(const WholeMesh& mesh, int point, const Primitive& gas) {
  const int border = mesh.points[point].border;
  Condition near = mesh.conditions[border];
  if (!near.is_wall()) return near;
  const Point u = mesh.facing(border)(gas).u;
  const double sound = std::sqrt(gas.temperature);
  near.gas.temperature = std::min(near.gas.temperature, safeguards::hottest_wall * gas.temperature);
  for (int axis = 1; axis < max_axes; ++axis)
    near.gas.u[axis] = std::clamp(near.gas.u[axis], u[axis] - sound, u[axis] + sound);
  return near;
}

void correct_incident_fluxes(const WholeMesh& mesh, const Iterate& swept, const std::vector<double>& trusted,
                             Iterate& next) {
  const Gas& gas = mesh.space.domain.gas;
  for (int i = 0; i < static_cast<int>(mesh.border.size()); ++i) {
    double growth = 0;
    Conserved before{};
    Conserved after{};
    for (int depth = 0; depth < mesh.nodal.order(); ++depth) {
      const int node = mesh.node_behind(mesh.point_of(mesh.border[i]), depth);
      const double weight = mesh.trace_weight(depth);
      const auto add = [&](const Conserved& U, Conserved& sum) {
        const Primitive w = mesh.facing(i)(gas.primitive(U));
        const Conserved flux = half_range_flux(gas, w);
        sum = sum + weight * flux;
        return flux.mass + safeguards::least_incident_flux * w.density * std::sqrt(w.temperature);
      };
      growth += weight * std::log(add(next.U[node], after) / add(swept.U[node], before));
    }
    Conserved& flux = next.incident[i];
    Conserved rest = after - std::exp(growth) * before;
    rest.mass = 0;
    flux = std::exp(growth) * flux + trusted[mesh.node_behind(mesh.point_of(mesh.border[i]), 0)] * rest;
  }
}

void underrelax_pressure_boundaries(const WholeMesh& mesh, const Iterate& last, const std::vector<double>& trusted,
                                    Iterate& next) {
  for (int i = 0; i < static_cast<int>(mesh.border.size()); ++i) {
    if (mesh.conditions[i].law != Law::pressure) continue;
    const int node = mesh.node_behind(mesh.point_of(mesh.border[i]), 0);
    const auto static_part = [&](const Iterate& of) {
      const Conserved U = mesh.facing(i)(of.U[node]);
      return of.incident[i].momentum.x - U.momentum.x * U.momentum.x / U.mass;
    };
    next.incident[i].momentum.x +=
        (1 - safeguards::pressure_relaxation) * (1 - trusted[node]) * (static_part(last) - static_part(next));
  }
}

}  // namespace rarefy
