#include "solver/steady/safeguards/boundaries.hpp"

#include "kernels/fluid/safeguards.hpp"

namespace rarefy {

using namespace kernels;

namespace {

// What hits a boundary changes as the flux of the Maxwellians beside it does: its mass by a factor, and the rest as far
// as it is trusted. Fluid equations that have cut a long free path short make far too much of a little heat or shear.
KOKKOS_INLINE_FUNCTION Conserved following_the_gas(const FluidMesh& mesh, int i, const Iterate& swept, double trusted,
                                                   const Iterate& next) {
  double growth = 0;
  Conserved before{};
  Conserved after{};
  for (int depth = 0; depth < mesh.order; ++depth) {
    const int node = mesh.node_behind(mesh.border[i].point, depth);
    const double weight = mesh.trace_weight(depth);
    const auto add = [&](const Conserved& U, Conserved& sum) {
      const Primitive w = mesh.border[i].facing(mesh.gas.primitive(U));
      const Conserved flux = half_range_flux(mesh.gas, w);
      sum = sum + weight * flux;
      return flux.mass + safeguards::least_incident_flux * w.density * std::sqrt(w.temperature);
    };
    growth += weight * std::log(add(next.U(node), after) / add(swept.U(node), before));
  }
  Conserved rest = after - std::exp(growth) * before;
  rest.mass = 0;
  return std::exp(growth) * swept.incident(i) + trusted * rest;
}

}  // namespace

void correct_incident_fluxes(const FluidMesh& mesh, const Iterate& last, const Iterate& swept,
                             const List<double>& trusted, const Iterate& next) {
  launch_on_elements(
      "rarefy::correct_incident", mesh.border_count, KOKKOS_LAMBDA(int i) {
        const int node = mesh.node_behind(mesh.border[i].point);
        next.incident(i) = following_the_gas(mesh, i, swept, trusted(node), next);
        if (mesh.conditions[i].law != Law::pressure) return;
        // It is under-relaxed, as far as the fluid equations do not settle it.
        const auto static_part = [&](const Iterate& of) {
          const Conserved U = mesh.border[i].facing(of.U(node));
          return of.incident(i).momentum.x - U.momentum.x * U.momentum.x / U.mass;
        };
        next.incident(i).momentum.x +=
            (1 - safeguards::pressure_relaxation) * (1 - trusted(node)) * (static_part(last) - static_part(next));
      });
}

}  // namespace rarefy
