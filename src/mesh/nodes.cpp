#include "mesh/nodes.hpp"

#include <fmt/format.h>

#include <numeric>

namespace rarefy {

MeshNodes NodalMesh::nodes_of(const std::vector<int>& elements) const {
  MeshNodes listed;
  for (const int element : elements) {
    for (int node = 0; node < nodes(); ++node) {
      const MapValue value = map(element, node);
      listed.x.push_back(value.at.x);
      if (mesh_.axes > 1) listed.y.push_back(value.at.y);
      listed.weight.push_back(value.jacobian() * reference_weight(node));
    }
  }
  return listed;
}

MeshNodes NodalMesh::all_nodes() const {
  std::vector<int> elements(mesh_.elements());
  std::iota(elements.begin(), elements.end(), 0);
  return nodes_of(elements);
}

FacePoint NodalMesh::face_point(const ElementSide& face, int line) const {
  const MapValue value = map(face, line);
  const Point metric = outward_sign(face.side) * value.metric(face.side / 2);
  const double length = magnitude(metric);
  return {face.element,
          face.side,
          line,
          mesh_.link(face).boundary,
          value.at,
          {metric.x / length, metric.y / length},
          mesh_.axes == 1 ? 1 : length * basis_.weights()[line]};
}

std::vector<FacePoint> NodalMesh::border_points() const {
  std::vector<FacePoint> points;
  for (const ElementSide& face : mesh_.border) {
    for (int line = 0; line < lines(); ++line) points.push_back(face_point(face, line));
  }
  return points;
}

std::string describe_point(int axes, const Point& point) {
  return axes == 1 ? fmt::format("x = {:.6g}", point.x) : fmt::format("(x, y) = ({:.6g}, {:.6g})", point.x, point.y);
}

}  // namespace rarefy
