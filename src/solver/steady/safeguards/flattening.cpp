#include "solver/steady/safeguards/flattening.hpp"

#include "solver/steady/safeguards/safeguards.hpp"

namespace rarefy {

bool flattening(const WholeMesh& mesh, int element, const kernels::Primitive* gas, NodeRates& rates) {
  const kernels::Gas& kind = mesh.space.domain.gas;
  const WholeMesh::Node* nodes = &mesh.nodes[size_t{1} * element * mesh.nodes_each];
  const double volume = mesh.volume(element);
  const kernels::Conserved level = mesh.mean(element, [&](int k) { return kind.conserved(gas[k]); });
  const kernels::Primitive mean = kind.primitive(level);
  const auto barrier = [](double ratio) { return std::pow(std::max(safeguards::flattened_below / ratio - 1, 0.0), 2); };
  double strength = 0;
  for (int k = 0; k < mesh.nodes_each; ++k)
    strength += nodes[k].weight / volume *
                (barrier(gas[k].density / mean.density) + barrier(gas[k].temperature / mean.temperature));
  if (strength == 0) return false;

  double perimeter = 0;
  for (int p = 0; p < mesh.points_each; ++p) perimeter += mesh.points[element * mesh.points_each + p].weight;
  const double rate = strength * (kind.sound_speed(mean) + magnitude(mean.u)) * perimeter / volume;
  for (int k = 0; k < mesh.nodes_each; ++k) rates[k] = rate * (kind.conserved(gas[k]) - level);
  return true;
}

}  // namespace rarefy
