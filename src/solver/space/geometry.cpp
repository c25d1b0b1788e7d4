#include "solver/space/geometry.hpp"

#include "solver/space/transfer.hpp"
#include "solver/space/view_copies.hpp"

namespace rarefy {
namespace {

// It points into the first quadrant, so that a rectangle from a file alternates its fluxes as a grid does.
constexpr Point alternation{0.8137976813, 0.5811481170};

bool runs_forwards(const Mesh& mesh, const ElementSide& face) {
  const auto faces_along = [&](const ElementSide& of) {
    const Point metric = map_on_side(mesh, of, 0).metric(of.side / 2);
    return (dot(metric, alternation) > 0) == (of.side % 2 == 1);
  };
  const Link& link = mesh.link(face);
  const bool outward_normal_is_along =
      leads_its_face(mesh, face) ? faces_along(face) : !faces_along({link.element, link.side});
  return outward_normal_is_along == (face.side % 2 == 1);
}

kernels::ElementGeometry element_geometry(const Mesh& mesh, int element) {
  kernels::ElementGeometry geometry{};
  const MapValue middle = map_at(mesh, element, {});
  for (int side = 0; side < mesh.sides(); ++side) {
    const int axis = side / 2;
    const Point metric = middle.metric(axis);
    geometry.direction[axis] = 1 / magnitude(metric) * metric;
    const int facing = geometry.facing[axis][side % 2] = mesh.link({element, side}).side;
    geometry.reversed[axis][side % 2] = are_reversed(side, facing);
    geometry.forwards[axis][side % 2] = runs_forwards(mesh, {element, side});
  }
  return geometry;
}

void fill_nodes(const NodalMesh& nodal, int element, kernels::NodeGeometry* nodes) {
  const std::vector<NodeMetrics> metrics = nodal.metrics(element);
  double volume = 0;
  for (int k = 0; k < nodal.nodes(); ++k) {
    const auto& [at, metric, jacobian, hoop] = metrics[k];
    nodes[k] = {{}, 1 / jacobian, nodal.reference_weight(k) * jacobian, hoop};
    std::copy(metric.begin(), metric.end(), nodes[k].metric);
    volume += nodes[k].share;
  }
  for (int k = 0; k < nodal.nodes(); ++k) nodes[k].share /= volume;
}

void fill_faces(const NodalMesh& nodal, int element, kernels::FaceGeometry* faces) {
  for (int side = 0; side < nodal.mesh().sides(); ++side) {
    for (int line = 0; line < nodal.lines(); ++line) {
      const auto [direction, length] = nodal.face_metric({element, side}, line);
      faces[(side / 2 * nodal.lines() + line) * 2 + side % 2] = {direction, length};
    }
  }
}

// Calls fill(element, its `count` values) for each.
template <class Value, class Fill>
kernels::Array<Value*> tabulated(const std::string& label, const std::vector<int>& elements, size_t count,
                                 const Fill& fill) {
  std::vector<Value> values(elements.size() * count);
  for (size_t i = 0; i < elements.size(); ++i) fill(elements[i], &values[i * count]);
  return uploaded(label, values);
}

}  // namespace

DeviceGeometry::DeviceGeometry(const Problem& problem, const std::vector<int>& elements) {
  using namespace kernels;
  if (!problem.mesh->needs_metrics()) return;
  const NodalMesh nodal = problem.nodal();
  elements_ = tabulated<ElementGeometry>("rarefy::element_geometry", elements, 1, [&](int e, ElementGeometry* into) {
    *into = element_geometry(*problem.mesh, e);
  });
  nodes_ = tabulated<NodeGeometry>("rarefy::node_geometry", elements, nodal.nodes(),
                                   [&](int e, NodeGeometry* into) { fill_nodes(nodal, e, into); });
  faces_ = tabulated<FaceGeometry>("rarefy::face_geometry", elements, 2 * max_axes * nodal.lines(),
                                   [&](int e, FaceGeometry* into) { fill_faces(nodal, e, into); });
  device_ = {elements_.data(), nodes_.data(), faces_.data()};
}

bool leads_its_face(const Mesh& mesh, const ElementSide& face) {
  const Link& link = mesh.link(face);
  return link.element < 0 || std::pair(face.element, face.side) < std::pair(link.element, link.side);
}

double inverse_width(const NodalMesh& nodal, int element, int axis) {
  if (nodal.mesh().is_grid()) return 1 / nodal.map(element, 0).tangent.at(axis)[axis];
  double most = 0;
  for (int k = 0; k < nodal.nodes(); ++k) {
    const MapValue map = nodal.map(element, k);
    most = std::max(most, magnitude(map.metric(axis)) / map.jacobian());
  }
  return most;
}

kernels::Turn turn_at(const Mesh& mesh, const FacePoint& point) {
  return {point.axis(), mesh.needs_metrics(), outward_sign(point.side) * point.normal};
}

}  // namespace rarefy
