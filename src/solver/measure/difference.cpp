#include "solver/measure/difference.hpp"

#include <KokkosBlas1_nrm1.hpp>
#include <numeric>

#include "kernels/backend/parallel.hpp"
#include "mesh/grid.hpp"
#include "mesh/nodal_basis.hpp"
#include "mesh/nodes.hpp"
#include "mesh/refine.hpp"
#include "solver/runtime/runtime.hpp"
#include "solver/space/transfer.hpp"

namespace rarefy {
namespace {

using kernels::Array;

struct Place {
  int element;
  Point reference;
};

// Where a point of the fine mesh lies in the coarse one, which is either a grid or what it was refined from.
Place in_coarse_mesh(const Mesh& coarse, const Mesh& fine, Place place) {
  if (!coarse.is_grid()) {
    const int children = raised(2, fine.axes);
    for (int count = fine.elements(); count > coarse.elements(); count /= children)
      place = {place.element / children, in_parent(fine.axes, place.element, place.reference)};
    return place;
  }
  const Point at = map_at(fine, place.element, place.reference).at;
  Place found{};
  for (int axis = 0; axis < coarse.axes; ++axis) {
    const auto [position, reference] = locate_along(coarse.edges.at(axis), at[axis]);
    found.element += position * coarse.stride(axis);
    found.reference[axis] = reference;
  }
  return found;
}

// Evaluates a solution at given places.
struct Sampler {
  int nodes;
  size_t columns;
  Array<double*> values, basis;  // basis: (point, node)
  Array<size_t*> first_row;

  Sampler(const Snapshot& of, const std::vector<double>& nodal_values, const std::vector<Place>& places)
      : nodes(of.nodes),
        columns(nodal_values.size() / of.elements / nodes),
        values(uploaded("rarefy::values", nodal_values)) {
    const NodalBasis lagrange(of.nodes_along_axis());
    std::vector<double> weights;
    std::vector<size_t> rows;
    for (const auto& [element, reference] : places) {
      rows.push_back(static_cast<size_t>(element) * nodes);
      for (int k = 0; k < nodes; ++k) weights.push_back(lagrange.value(of.mesh->axes, k, reference));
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
  const Mesh& coarse_mesh = *coarse.mesh;
  const Mesh& fine_mesh = *fine.mesh;
  const NodalMesh gauss(fine_mesh, 16 / fine_mesh.axes);
  const MeshNodes rule = gauss.all_nodes();
  std::vector<Place> in_fine;
  std::vector<Place> in_coarse;
  for (int element = 0; element < fine.elements; ++element) {
    for (int k = 0; k < gauss.nodes(); ++k) {
      in_fine.push_back({element, gauss.reference(k)});
      in_coarse.push_back(in_coarse_mesh(coarse_mesh, fine_mesh, in_fine.back()));
    }
  }
  const ElementDistance kernel{{coarse, coarse_values, in_coarse},
                               {fine, fine_values, in_fine},
                               rule.size() / fine.elements,
                               uploaded("rarefy::sample_weights", rule.weight),
                               Array<double*>("rarefy::distance", fine_values.size() / fine.nodes)};
  kernels::launch_on_elements("rarefy::difference", kernel.distance.extent_int(0), kernel);
  const double volume = std::accumulate(rule.weight.begin(), rule.weight.end(), 0.0);
  return KokkosBlas::nrm1(kernel.distance) / (static_cast<double>(kernel.a.columns) * volume);
}

}  // namespace rarefy
