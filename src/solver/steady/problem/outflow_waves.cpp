#include "solver/steady/problem/outflow_waves.hpp"

#include "kernels/boundary/emission.hpp"
#include "kernels/boundary/outflow.hpp"

namespace rarefy {

using namespace kernels;

namespace {

LineOfU conserved_line(const WholeMesh& mesh, const LineOfGas& line) {
  return {line.mean(), mesh.space.domain.gas.conserved(line.trace())};
}

// The wave that a point of an outflow would hold alone.
double lone_wave(const WholeMesh& mesh, int border, const LineOfGas& line) {
  const Gas& gas = mesh.space.domain.gas;
  const Condition& condition = mesh.conditions[border];
  return condition.hold > 0 ? entering_wave(gas, mesh.facing(border)(gas.primitive(line.mean())), condition.gas) : 0;
}

}  // namespace

OutflowCoupling::Lines coupled_lines(const WholeMesh& mesh, const std::function<Primitive(int node)>& gas) {
  OutflowCoupling::Lines lines(mesh.border.size());
  for (int i = 0; i < static_cast<int>(lines.size()); ++i) {
    if (mesh.space.conditions.reads_gas(i))
      lines[i] = conserved_line(mesh, LineOfGas(mesh, mesh.point_of(mesh.border[i]), gas));
  }
  return lines;
}

void follow_flow(const WholeMesh& mesh, const std::vector<Conserved>& U) {
  Conditions& conditions = mesh.space.conditions;
  if (!conditions.reads_gas()) return;
  conditions.follow_flow(coupled_lines(mesh, [&](int node) { return mesh.space.domain.gas.primitive(U[node]); }));
  for (int i = 0; i < static_cast<int>(mesh.border.size()); ++i) {
    if (conditions.reads_gas(i)) mesh.conditions[i] = conditions.evaluate(i, 0);
  }
}

double own_strength(const WholeMesh& mesh, int border, const LineOfGas& line) {
  const OutflowCoupling* coupling = mesh.space.conditions.coupling_of(border);
  return coupling != nullptr ? coupling->own_part(border, conserved_line(mesh, line)) : lone_wave(mesh, border, line);
}

Conserved wave_flux(const WholeMesh& mesh, int border, const LineOfGas& line, double strength) {
  const Gas& gas = mesh.space.domain.gas;
  const Facing facing = mesh.facing(border);
  const Condition& condition = mesh.conditions[border];
  if (condition.hold == 0) return {};
  const Primitive inner = facing(gas.primitive(line.mean()));
  const ExactFlux entering{gas};
  const Conserved more = entering(with_wave(gas, condition, inner, strength)) - entering(inner);
  return (1 - condition.undisturbed) * facing.back(more);
}

OutflowWaves::OutflowWaves(const WholeMesh& mesh, const std::vector<Conserved>& U) : fluxes(mesh.border.size()) {
  const auto gas = [&](int node) { return mesh.space.domain.gas.primitive(U[node]); };
  levels = mesh.space.conditions.levels_for(coupled_lines(mesh, gas), false);
  for (int i = 0; i < static_cast<int>(fluxes.size()); ++i) {
    const LineOfGas line(mesh, mesh.point_of(mesh.border[i]), gas);
    fluxes[i] = wave_flux(mesh, i, line, lone_wave(mesh, i, line) + levels[i]);
  }
}

}  // namespace rarefy
