#include "solver/steady/outflow_waves.hpp"

namespace rarefy {

using namespace kernels;

std::vector<LineOfU> outflow_lines(const WholeMesh& mesh, const GasAtNode& gas) {
  std::vector<LineOfU> lines(mesh.border.size());
  for (size_t i = 0; i < lines.size(); ++i) {
    if (mesh.conditions[i].law == Law::outflow) lines[i].mean = LineOfGas(mesh, mesh.point_of(mesh.border[i]), gas).mean();
  }
  return lines;
}

Conserved wave_flux(const WholeMesh& mesh, int border, const Conserved& mean, double wave) {
  const Gas& gas = mesh.space.domain.gas;
  const Facing facing = mesh.facing(border);
  const Primitive inner = facing(gas.primitive(mean));
  const ExactFlux entering{gas};
  return facing.back(entering(with_wave(gas, mesh.conditions[border], inner, wave)) - entering(inner));
}

OutflowWaves::OutflowWaves(const WholeMesh& mesh, const std::vector<Conserved>& U) : fluxes(mesh.border.size()) {
  const Gas& gas = mesh.space.domain.gas;
  const std::vector<LineOfU> lines = outflow_lines(mesh, [&](int node) { return gas.primitive(U[node]); });
  levels = mesh.space.conditions.outflows().levels(lines, false);
  for (int i = 0; i < static_cast<int>(lines.size()); ++i) {
    if (mesh.conditions[i].hold == 0) continue;
    const double alone = entering_wave(gas, mesh.facing(i)(gas.primitive(lines[i].mean)), mesh.conditions[i].gas);
    fluxes[i] = wave_flux(mesh, i, lines[i].mean, alone + levels[i]);
  }
}

}  // namespace rarefy
