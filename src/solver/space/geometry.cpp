#include "solver/space/geometry.hpp"

#include "solver/space/transfer.hpp"

namespace rarefy {
namespace {

// The direction points along all axes, so that a rectangle or a box from a file alternates its fluxes as a grid does.

bool runs_forwards(const Mesh& mesh, const ElementSide& face) {
  const auto faces_along = [&](const ElementSide& of) {
    const Point metric = map_on_side(mesh, of, 0).metric(of.side / 2);
    return (dot(metric, skew_direction) > 0) == (of.side % 2 == 1);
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
    geometry.facing[axis][side % 2] = mesh.link({element, side}).side;
    geometry.orientation[axis][side % 2] = orientation_at(mesh, {element, side});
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

}  // namespace

kernels::Geometry device_geometry(const Problem& problem, const std::vector<int>& elements, Tables& tables) {
  if (!problem.mesh->needs_metrics()) return {};
  const NodalMesh nodal = problem.nodal();
  const size_t points = size_t{1} * problem.mesh->sides() * nodal.lines();
  std::vector<kernels::ElementGeometry> wholes(elements.size());
  std::vector<kernels::NodeGeometry> nodes(elements.size() * nodal.nodes());
  std::vector<kernels::FaceGeometry> faces(elements.size() * points);
  for (size_t i = 0; i < elements.size(); ++i) {
    wholes[i] = element_geometry(*problem.mesh, elements[i]);
    fill_nodes(nodal, elements[i], &nodes[i * nodal.nodes()]);
    fill_faces(nodal, elements[i], &faces[i * points]);
  }
  return {tables.keep("element_geometry", wholes), tables.keep("node_geometry", nodes),
          tables.keep("face_geometry", faces)};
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
