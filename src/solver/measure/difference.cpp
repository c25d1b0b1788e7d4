#include "solver/measure/difference.hpp"

#include <KokkosBlas1_nrm1.hpp>
#include <numeric>

#include "grid/mesh.hpp"
#include "grid/nodal_basis.hpp"
#include "kernels/backend/parallel.hpp"
#include "solver/runtime.hpp"
#include "solver/space/transfer.hpp"

namespace rarefy {
namespace {

using kernels::Array;

// The element of a mesh that holds a coordinate, and the weights of its nodes there.
struct Place {
  size_t element = 0;
  std::vector<double> weights{1};

  Place(const std::vector<double>& edges, const NodalBasis& lagrange, double x) {
    if (edges.empty()) return;
    const auto end = std::upper_bound(edges.begin() + 1, edges.end() - 1, x);
    element = end - edges.begin() - 1;
    weights.resize(lagrange.size());
    for (int k = 0; k < lagrange.size(); ++k) weights[k] = lagrange.value(k, (x - end[-1]) / (end[0] - end[-1]) - 0.5);
  }
};

// Evaluates a solution at given points.
struct Sampler {
  int nodes;
  size_t columns;
  Array<double*> values, basis;  // basis: (point, node)
  Array<size_t*> first_row;

  Sampler(const Snapshot& of, const std::vector<double>& nodal_values, const MeshNodes& points)
      : nodes(of.nodes),
        columns(nodal_values.size() / of.elements / nodes),
        values(uploaded("rarefy::values", nodal_values)) {
    const NodalBasis lagrange(of.nodes_along_axis());
    std::vector<double> weights;
    std::vector<size_t> rows;
    for (size_t i = 0; i < points.size(); ++i) {
      const Place x(of.edges, lagrange, points[i].x);
      const Place y(of.y_edges, lagrange, points[i].y);
      rows.push_back((y.element * (of.edges.size() - 1) + x.element) * nodes);
      for (const double row : y.weights) {
        for (const double column : x.weights) weights.push_back(row * column);
      }
    }
    basis = uploaded("rarefy::sample_basis", weights);
    first_row = uploaded("rarefy::sample_rows", rows);
  }

  KOKKOS_FUNCTION double operator()(size_t point, size_t column) const {
    return kernels::combine(nodes, &basis(point * nodes),
                            [&](int k) { return values((first_row(point) + k) * columns + column); });
  }
};

struct ElementDistance {
  Sampler a, b;
  size_t points_per_element;
  Array<double*> weight, distance;  // distance: (element, column)

  KOKKOS_FUNCTION void operator()(size_t i) const {
    const size_t first = i / a.columns * points_per_element;
    for (size_t point = first; point < first + points_per_element; ++point) {
      distance(i) += weight(point) * std::fabs(a(point, i % a.columns) - b(point, i % a.columns));
    }
  }
};

}  // namespace

double mean_difference(const Snapshot& coarse, const std::vector<double>& coarse_values, const Snapshot& fine,
                       const std::vector<double>& fine_values) {
  start_runtime();
  const MeshNodes rule = mesh_nodes(fine.edges, fine.y_edges, fine.y_edges.empty() ? 16 : 8);
  const ElementDistance kernel{{coarse, coarse_values, rule},
                               {fine, fine_values, rule},
                               rule.size() / fine.elements,
                               uploaded("rarefy::sample_weights", rule.weight),
                               Array<double*>("rarefy::distance", fine_values.size() / fine.nodes)};
  kernels::launch_on_elements("rarefy::difference", kernel.distance.extent_int(0), kernel);
  const double volume = std::accumulate(rule.weight.begin(), rule.weight.end(), 0.0);
  return KokkosBlas::nrm1(kernel.distance) / (static_cast<double>(kernel.a.columns) * volume);
}

}  // namespace rarefy
