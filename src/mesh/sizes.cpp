#include "mesh/sizes.hpp"

#include <algorithm>

#include "mesh/grid.hpp"
#include "mesh/nodes.hpp"

namespace rarefy {
namespace {

MeshSizes sizes_of_grid(const Mesh& mesh) {
  MeshSizes sizes;
  double rate = 0;
  for (int axis = 0; axis < mesh.axes; ++axis) {
    const std::vector<double>& edges = mesh.edges.at(axis);
    const double least = sizes.least_width.at(axis) = smallest_width(edges);
    const auto narrowest =
        std::adjacent_find(edges.begin(), edges.end(), [&](double a, double b) { return b - a == least; });
    sizes.narrowest += static_cast<int>(narrowest - edges.begin()) * mesh.stride(axis);
    sizes.elements_across.at(axis) = mesh.elements_along(axis);
    rate += 1 / least;
  }
  sizes.least_joint_width = 1 / rate;
  return sizes;
}

Point larger_components(Point a, const Point& b) {
  for (int axis = 0; axis < max_axes; ++axis) a[axis] = std::max(std::abs(a[axis]), std::abs(b[axis]));
  return a;
}

MeshSizes sizes_of_curved(const Mesh& mesh, int order) {
  const NodalMesh nodal(mesh, order);
  MeshSizes sizes;
  Point most;
  Point mean;
  double most_joint = 0;
  double area = 0;
  std::vector<MapValue> maps(nodal.nodes());
  std::vector<std::vector<Point>> metrics(mesh.axes, std::vector<Point>(maps.size()));
  for (int element = 0; element < mesh.elements(); ++element) {
    for (int node = 0; node < nodal.nodes(); ++node) {
      maps[node] = nodal.map(element, node);
      for (int axis = 0; axis < mesh.axes; ++axis) metrics[axis][node] = larger_components(maps[node].metric(axis), {});
    }
    // What crosses a face is taken up mostly by the node next to it.
    for (int side = 0; side < mesh.sides(); ++side) {
      for (int line = 0; line < nodal.lines(); ++line) {
        Point& metric = metrics[side / 2][nodal.node_behind(side, line)];
        metric = larger_components(metric, nodal.map({element, side}, line).metric(side / 2));
      }
    }
    for (int node = 0; node < nodal.nodes(); ++node) {
      const MapValue& map = maps[node];
      if (!(map.jacobian() > 0 && mesh.girth_at(map.at) > 0)) sizes.folded = element;
      if (mesh.is_axisymmetric) sizes.least_radius = std::min(sizes.least_radius, map.at.y);
      area += nodal.reference_weight(node) * map.jacobian();
      Point all;
      for (const std::vector<Point>& of_axis : metrics) all = all + of_axis[node];
      const Point rate = 1 / map.jacobian() * all;
      most = larger_components(most, rate);
      mean = mean + nodal.reference_weight(node) * all;
      if (sum_of_sizes(rate) > most_joint) sizes.narrowest = element;
      most_joint = std::max(most_joint, sum_of_sizes(rate));
      for (int axis = 0; axis < max_axes; ++axis) {
        const double cosine = dot(direction_of(map.tangent[axis]), direction_of(map.tangent[(axis + 1) % max_axes]));
        sizes.skew = std::max(sizes.skew, std::abs(cosine));
      }
    }
  }
  for (int axis = 0; axis < mesh.axes; ++axis) {
    sizes.least_width.at(axis) = 1 / most[axis];
    sizes.elements_across.at(axis) = mean[axis] / area * mesh.length(axis);
  }
  sizes.least_joint_width = 1 / most_joint;
  return sizes;
}

}  // namespace

MeshSizes measure_sizes(const Mesh& mesh, int order) {
  MeshSizes sizes = mesh.is_grid() ? sizes_of_grid(mesh) : sizes_of_curved(mesh, order);
  if (mesh.is_grid() && mesh.is_axisymmetric) sizes.least_radius = NodalMesh(mesh, order).map(0, 0).at.y;
  return sizes;
}

}  // namespace rarefy
