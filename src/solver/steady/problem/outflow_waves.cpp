#include "solver/steady/problem/outflow_waves.hpp"

#include "kernels/fluid/outflow_wave.hpp"

namespace rarefy {

using namespace kernels;

std::vector<double> take_outflow_waves(const LocalMesh& local, const List<Conserved>& U,
                                       const List<Conserved>& fluxes) {
  if (!local.space.problem.has_boundary(BoundaryType::outflow)) return {};
  std::vector<double> levels;
  List<double> own;
  if (!local.space.conditions.couplings().empty()) {
    levels = local.space.conditions.levels_for(local.border_lines(U), false);
    own = uploaded("rarefy::outflow_levels", local.own_border(levels));
  }
  const FluidMesh mesh = local.mesh;
  launch_on_elements(
      "rarefy::outflow_waves", mesh.border_count, KOKKOS_LAMBDA(int i) {
        const LineOfGas line = gas_behind(mesh, mesh.border[i].point, U.data());
        fluxes(i) = wave_flux(mesh, i, line, lone_wave(mesh, i, line) + (mesh.border[i].is_coupled ? own(i) : 0));
      });
  return levels;
}

}  // namespace rarefy
