#include "solver/steady/problem/whole_mesh.hpp"

namespace rarefy {

using namespace kernels;

WholeMesh::WholeMesh(const Discretization& of)
    : space(of),
      nodal(of.problem.nodal()),
      elements(of.problem.mesh->elements()),
      nodes_each(nodal.nodes()),
      points_each(of.problem.mesh->sides() * nodal.lines()),
      border(of.conditions.border()) {
  const Mesh& mesh = nodal.mesh();
  const int lines = nodal.lines();
  for (int element = 0; element < elements; ++element) {
    const std::vector<NodeMetrics> metrics = nodal.metrics(element);
    for (int k = 0; k < nodes_each; ++k) {
      const auto& [at, metric, jacobian, hoop] = metrics[k];
      nodes.push_back({at, metric, 1 / jacobian, jacobian * nodal.reference_weight(k), hoop});
    }
    for (int own = 0; own < points_each; ++own) {
      const FacePoint point = nodal.face_point({element, own / lines}, own % lines);
      const Link& link = mesh.link({element, point.side});
      const bool is_inside = link.element >= 0;
      const int facing =
          link.element * points_each + link.side * lines + nodal.facing_line({element, point.side}, point.line);
      points.push_back({point.at, point.normal, point.weight,
                        mesh.axes == 1 ? 1 : point.weight / space.basis.weight[point.line], is_inside ? facing : -1, -1,
                        is_inside && point.boundary >= 0});
    }
  }
  for (int i = 0; i < static_cast<int>(border.size()); ++i) {
    points[point_of(border[i])].border = i;
    conditions.push_back(space.conditions.evaluate(i, 0));
    const bool is_fixed = space.problem.condition(border[i]).type == BoundaryType::fixed;
    outside.push_back(
        primitive(is_fixed ? initial_gas(space.problem, space.grid, space.problem.outside(border[i])) : GasState{}));
  }
}

double WholeMesh::volume(int element) const {
  double sum = 0;
  for (int k = 0; k < nodes_each; ++k) sum += nodes[element * nodes_each + k].weight;
  return sum;
}

std::vector<Primitive> WholeMesh::primitives(const std::vector<Conserved>& U) const {
  std::vector<Primitive> result(U.size());
  for (size_t i = 0; i < U.size(); ++i) result[i] = space.domain.gas.primitive(U[i]);
  return result;
}

void WholeMesh::divergence(int element, const Flux* flux, const Conserved* outflow, Conserved* result) const {
  const auto through = [&](int k, const Point& metric) { return dot(metric, flux[k]); };
  weak_divergence(
      element, through, [&](int p) { return outflow[p]; }, result);
}

}  // namespace rarefy
