// What an outflow's wave adds to the flux that enters, in a gas near equilibrium.
#pragma once

#include "kernels/boundary/outflow.hpp"
#include "kernels/fluid/face_flux.hpp"

namespace rarefy::kernels {

// The wave that a point of an outflow would hold alone.
KOKKOS_INLINE_FUNCTION double lone_wave(const FluidMesh& mesh, int border, const LineOfGas& line) {
  const Condition& condition = mesh.conditions[border];
  if (condition.hold == 0) return 0;
  return entering_wave(mesh.gas, mesh.border[border].facing(mesh.gas.primitive(line.mean())), condition.gas);
}

// The part of its strength which the point's own gas decides.
KOKKOS_INLINE_FUNCTION double own_strength(const FluidMesh& mesh, int border, const LineOfGas& line) {
  const FluidMesh::Border& at = mesh.border[border];
  if (!at.is_coupled) return lone_wave(mesh, border, line);
  return evening_wave(at.evening_rate, mesh.gas.primitive(line.mean()), mesh.conditions[border].gas);
}

KOKKOS_INLINE_FUNCTION Conserved wave_flux(const FluidMesh& mesh, int border, const LineOfGas& line, double strength) {
  const Condition& condition = mesh.conditions[border];
  if (condition.hold == 0) return {};
  const Facing& facing = mesh.border[border].facing;
  const Primitive inner = facing(mesh.gas.primitive(line.mean()));
  const ExactFlux entering{mesh.gas};
  const Conserved more = entering(with_wave(mesh.gas, condition, inner, strength)) - entering(inner);
  return (1 - condition.undisturbed) * facing.back(more);
}

}  // namespace rarefy::kernels
