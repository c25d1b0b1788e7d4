#include "mesh/nodes.hpp"

#include <fmt/format.h>

#include <numeric>

namespace rarefy {

NodalMesh::NodalMesh(const Mesh& mesh, int order)
    : mesh_(mesh), basis_(order), exact_(needs_projection() ? mesh.degree + (order + 1) / 2 : 0) {
  for (int k = 0; k < order; ++k) {
    for (int i = 0; i < exact_.size(); ++i)
      projection_.push_back(exact_.weights()[i] * basis_.value(k, exact_.points()[i]) / basis_.weights()[k]);
  }
}

MeshNodes NodalMesh::nodes_of(const std::vector<int>& elements) const {
  MeshNodes listed;
  for (const int element : elements) {
    for (int node = 0; node < nodes(); ++node) {
      const MapValue value = map(element, node);
      listed.at.push_back(value.at);
      listed.weight.push_back(value.jacobian() * mesh_.girth_at(value.at) * reference_weight(node));
    }
  }
  return listed;
}

MeshNodes NodalMesh::all_nodes() const {
  std::vector<int> elements(mesh_.elements());
  std::iota(elements.begin(), elements.end(), 0);
  return nodes_of(elements);
}

template <class Values>
double NodalMesh::weak_slope(int at, const Values& values) const {
  const double own = values(basis_.points()[at]);  // taken from all, which keeps their digits
  double sum = basis_.value(at, 0.5) * (values(0.5) - own) - basis_.value(at, -0.5) * (values(-0.5) - own);
  for (int m = 0; m < order(); ++m)
    sum -= basis_.weights()[m] * basis_.slope(at, m) * (values(basis_.points()[m]) - own);
  return sum / basis_.weights()[at];
}

// About an axis, its part along x is a derivative of pi y^2. Taken by the DG operator, that has no divergence on any
// mesh, so a flow along the axis stays uniform.
Point NodalMesh::metric(int element, int axis, int line, double xi) const {
  if (!mesh_.is_axisymmetric)
    return map_at(mesh_, element, on_side(2 * axis, within_face(line)).with(axis, xi)).metric(axis);
  const auto map_on = [&](double across) { return map_at(mesh_, element, Point{across, across}.with(axis, xi)); };
  const MapValue value = map_on(basis_.points()[line]);
  const double rise = weak_slope(line, [&](double across) {
    const double y = map_on(across).at.y;
    return M_PI * (y - value.at.y) * (y + value.at.y);
  });
  return {axis == 0 ? rise : -rise, mesh_.girth_at(value.at) * value.metric(axis).y};
}

void NodalMesh::project_metrics(int element, std::vector<NodeMetrics>& nodes) const {
  for (NodeMetrics& node : nodes) node.metric = {};
  for (int i = 0; i < raised(exact_.size(), 3); ++i) {
    const MapValue value = map_at(mesh_, element, exact_.point(3, i));
    const std::array<Point, max_axes> metric{value.metric(0), value.metric(1), value.metric(2)};
    for (int k = 0; k < static_cast<int>(nodes.size()); ++k) {
      const double share = projection(3, k, i);
      for (int axis = 0; axis < max_axes; ++axis) nodes[k].metric[axis] = nodes[k].metric[axis] + share * metric[axis];
    }
  }
}

// It reads only the face's own points, so that both elements find the same.
Point NodalMesh::projected_metric(const ElementSide& face, int line) const {
  std::array<Point, raised(max_mesh_degree + 1, 2)> points;
  const Point* own = &mesh_.points[size_t{1} * face.element * mesh_.points_of_element()];
  for (int m = 0; m < raised(mesh_.degree + 1, 2); ++m) points[m] = own[point_on_side(mesh_.degree, face.side, m)];
  Point sum;
  for (int i = 0; i < raised(exact_.size(), 2); ++i)
    sum = sum + projection(2, line, i) * map_at(points.data(), 2, mesh_.degree, exact_.point(2, i)).metric(2);
  return (face.side / 2 == 1 ? -1 : 1) * sum;
}

double NodalMesh::projection(int axes, int k, int i) const {
  double share = 1;
  for (int axis = 0; axis < axes; ++axis, k /= order(), i /= exact_.size())
    share *= projection_[k % order() * exact_.size() + i % exact_.size()];
  return share;
}

std::vector<NodeMetrics> NodalMesh::metrics(int element) const {
  std::vector<NodeMetrics> all;
  for (int node = 0; node < nodes(); ++node) {
    const MapValue value = map(element, node);
    NodeMetrics& of = all.emplace_back(NodeMetrics{
        value.at, {value.metric(0), value.metric(1), value.metric(2)}, value.jacobian() * mesh_.girth_at(value.at), 0});
    const std::array<int, 2> place{node % order(), node / order()};
    for (int axis = 0; mesh_.is_axisymmetric && axis < 2; ++axis) {
      of.metric[axis] = metric(element, axis, place[1 - axis], reference(node)[axis]);
      const auto along_y = [&](double xi) {
        const MapValue there = map_at(mesh_, element, reference(node).with(axis, xi));
        return mesh_.girth_at(there.at) * there.metric(axis).y;
      };
      of.hoop += weak_slope(place[axis], along_y) / of.jacobian;
    }
  }
  if (needs_projection()) project_metrics(element, all);
  return all;
}

std::pair<Point, double> NodalMesh::face_metric(const ElementSide& face, int line) const {
  const Point whole = needs_projection() ? projected_metric(face, line)
                                         : metric(face.element, face.side / 2, line, face.side % 2 - 0.5);
  const double length = magnitude(whole);
  if (length == 0) return {{0, -outward_sign(face.side)}, 0};
  return {{whole.x / length, whole.y / length, whole.z / length}, length};
}

FacePoint NodalMesh::face_point(const ElementSide& face, int line) const {
  const auto [direction, length] = face_metric(face, line);
  return {face.element,
          face.side,
          line,
          mesh_.link(face).boundary,
          map(face, line).at,
          outward_sign(face.side) * direction,
          length * line_weight(line)};
}

std::vector<FacePoint> NodalMesh::border_points() const {
  std::vector<FacePoint> points;
  for (const ElementSide& face : mesh_.border) {
    for (int line = 0; line < lines(); ++line) points.push_back(face_point(face, line));
  }
  return points;
}

std::vector<FacePoint> NodalMesh::reported_points() const {
  std::vector<FacePoint> points = border_points();
  for (const ElementSide& face : mesh_.sections) {
    for (int line = 0; line < lines(); ++line)
      points.emplace_back(face_point(face, line)).boundary = mesh_.link(face).section;
  }
  return points;
}

std::string describe_point(int axes, const Point& point) {
  if (axes == 3) return fmt::format("(x, y, z) = ({:.6g}, {:.6g}, {:.6g})", point.x, point.y, point.z);
  return axes == 1 ? fmt::format("x = {:.6g}", point.x) : fmt::format("(x, y) = ({:.6g}, {:.6g})", point.x, point.y);
}

}  // namespace rarefy
