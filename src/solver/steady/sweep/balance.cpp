#include "solver/steady/sweep/balance.hpp"

namespace rarefy {

using namespace kernels;

namespace {

// It is taken from the fluxes, since the sweep's source loses its digits in a dense gas. But where the sweep has
// blended f, the two differ within the element, and the source is the one that a steady state makes zero.
void transport_in(const WholeMesh& mesh, int element, const SweptSums& sums, const SweepInput* input,
                  Conserved* result) {
  const size_t first = size_t{1} * element * mesh.nodes_each;
  const SweepOutput* output = &sums.nodes[first];
  NodeFluxes flux{};
  std::array<Conserved, most_points> outflow{};
  for (int k = 0; k < mesh.nodes_each; ++k) flux[k] = output[k].flux;
  for (int p = 0, point = element * mesh.points_each; p < mesh.points_each; ++p, ++point)
    outflow[p] = sums.leaving[point] - sums.assumed[point];
  mesh.divergence(element, flux.data(), outflow.data(), result);
  for (int k = 0; k < mesh.nodes_each; ++k) result[k].momentum.y -= mesh.nodes[first + k].hoop * output[k].around;

  const auto defect = [&](int k) { return result[k] - output[k].source; };
  bool is_blended = false;
  for (int k = 0; k < mesh.nodes_each; ++k) {
    is_blended |= std::abs(defect(k).mass) / output[k].U.mass + std::abs(defect(k).energy) / output[k].U.energy >
                  1e-12 * input[k].rate;
  }
  if (!is_blended) return;
  const Conserved mean_defect = mesh.mean(element, defect);
  for (int k = 0; k < mesh.nodes_each; ++k) result[k] = output[k].source + mean_defect;
}

}  // namespace

Iterate moments_of(const SweptSums& sums) {
  Iterate moments;
  for (const SweepOutput& node : sums.nodes) {
    moments.U.push_back(node.U);
    moments.closure.push_back(node.closure);
  }
  moments.incident = sums.incident;
  return moments;
}

Swept draw_balance(const WholeMesh& mesh, const SweptSums& sums, const std::vector<SweepInput>& input,
                   const WellBalancing& balancing) {
  Swept swept{moments_of(sums), std::vector<Conserved>(input.size()), sums.entering, {}, {}};
  for (int e = 0; e < mesh.elements; ++e) {
    const size_t first = size_t{1} * e * mesh.nodes_each;
    transport_in(mesh, e, sums, &input[first], &swept.divergence[first]);
  }
  for (size_t i = 0; i < input.size(); ++i) {
    swept.divergence[i] = swept.divergence[i] + balancing.divergence[i] - sums.nodes[i].forcing;
    swept.forcing = swept.forcing + mesh.nodes[i].weight * sums.nodes[i].forcing;
  }
  for (size_t i = 0; i < swept.lag.size(); ++i) swept.lag[i] = swept.lag[i] - sums.assumed[i];
  for (int i = 0; i < static_cast<int>(mesh.reported.size()); ++i) {
    const int at = mesh.point_of(mesh.reported[i]);
    const LineOfGas line(mesh, at, [&](int node) { return mesh.space.domain.gas.primitive(swept.moments.U[node]); });
    swept.loads.push_back(
        mesh.load_at(i, sums.leaving[at] - sums.entering[at] + balancing.outflow[at], line.trace(), sums.leaving[at]));
  }
  return swept;
}

}  // namespace rarefy
