#include "solver/difference.hpp"

#include <KokkosBlas1_nrm1.hpp>

#include "grid/mesh.hpp"
#include "grid/nodal_basis.hpp"
#include "solver/runtime.hpp"
#include "solver/transfer.hpp"

namespace rarefy {
namespace {

using kernels::Array;

constexpr int points_per_element = 16;

// Evaluates a solution at given points.
struct Sampler {
  int nodes;
  size_t columns;
  Array<double*> values, basis;  // basis: (point, node)
  Array<size_t*> first_row;

  Sampler(const Polynomials& of, const std::vector<double>& points)
      : nodes(of.nodes),
        columns(of.values.size() / (of.edges.size() - 1) / nodes),
        values(uploaded("rarefy::values", of.values)) {
    const NodalBasis lagrange(nodes);
    std::vector<double> weights;
    std::vector<size_t> rows;
    for (const double x : points) {
      const auto end = std::upper_bound(of.edges.begin() + 1, of.edges.end() - 1, x);
      rows.push_back((end - of.edges.begin() - 1) * nodes);
      for (int k = 0; k < nodes; ++k) weights.push_back(lagrange.value(k, (x - end[-1]) / (end[0] - end[-1]) - 0.5));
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
  Array<double*> weight, distance;  // distance: (element, column)

  KOKKOS_FUNCTION void operator()(size_t i) const {
    const size_t first = i / a.columns * points_per_element;
    for (size_t point = first; point < first + points_per_element; ++point) {
      distance(i) += weight(point) * std::fabs(a(point, i % a.columns) - b(point, i % a.columns));
    }
  }
};

}  // namespace

double mean_difference(const Polynomials& coarse, const Polynomials& fine) {
  start_runtime();
  const MeshNodes rule = mesh_nodes(fine.edges, points_per_element);
  const ElementDistance kernel{{coarse, rule.x},
                               {fine, rule.x},
                               uploaded("rarefy::sample_weights", rule.weight),
                               Array<double*>("rarefy::distance", fine.values.size() / fine.nodes)};
  Kokkos::parallel_for("rarefy::difference", kernel.distance.size(), kernel);
  return KokkosBlas::nrm1(kernel.distance) /
         (static_cast<double>(kernel.a.columns) * (fine.edges.back() - fine.edges.front()));
}

}  // namespace rarefy
