#include "mesh/element_map.hpp"

namespace rarefy {
namespace {

// The Lagrange polynomials on 0, 1, ..., Degree, at s = Degree (xi + 1/2).
template <int Degree>
struct EvenBasis {
  std::array<double, Degree + 1> value{}, slope{};

  explicit EvenBasis(double xi) {
    const double s = Degree * (xi + 0.5);
    for (int k = 0; k <= Degree; ++k) {
      value[k] = 1;
      for (int m = 0; m <= Degree; ++m) {
        if (m == k) continue;
        slope[k] = (slope[k] * (s - m) + Degree * value[k]) / (k - m);
        value[k] = value[k] * (s - m) / (k - m);
      }
    }
  }
};

template <int Degree>
MapValue polynomial_at(const Point* points, const Point& reference) {
  const EvenBasis<Degree> xi(reference.x);
  const EvenBasis<Degree> eta(reference.y);
  MapValue map{};
  for (int j = 0; j <= Degree; ++j) {
    for (int i = 0; i <= Degree; ++i) {
      const Point& point = points[j * (Degree + 1) + i];
      const Point offset = point - points[0];  // so that a small element far from the origin keeps its digits
      map.at = map.at + xi.value[i] * eta.value[j] * point;
      map.tangent[0] = map.tangent[0] + xi.slope[i] * eta.value[j] * offset;
      map.tangent[1] = map.tangent[1] + xi.value[i] * eta.slope[j] * offset;
    }
  }
  return map;
}

MapValue grid_at(const Mesh& mesh, int element, const Point& reference) {
  MapValue map{{}, {Point{1, 0}, Point{0, 1}}};
  for (int axis = 0; axis < mesh.axes; ++axis) {
    const double* edge = &mesh.edges[axis][mesh.position(element, axis)];
    const double xi = reference[axis];
    const double width = edge[1] - edge[0];
    map.at = map.at.with(axis, std::abs(xi) == 0.5 ? edge[xi > 0 ? 1 : 0] : (edge[0] + edge[1]) / 2 + width * xi);
    map.tangent[axis] = Point{}.with(axis, width);
  }
  return map;
}

}  // namespace

MapValue map_at(const Point* points, int degree, const Point& reference) {
  if (degree == 1) return polynomial_at<1>(points, reference);
  return degree == 2 ? polynomial_at<2>(points, reference) : polynomial_at<max_mesh_degree>(points, reference);
}

MapValue map_at(const Mesh& mesh, int element, const Point& reference) {
  if (mesh.is_grid()) return grid_at(mesh, element, reference);
  return map_at(&mesh.points[size_t{1} * element * mesh.points_of_element()], mesh.degree, reference);
}

// By Newton's method, held near the element, where its map can be inverted.
std::optional<Point> invert_map(const Point* points, int degree, const Point& at) {
  Point reference;
  for (int iteration = 0; iteration < 30; ++iteration) {
    const MapValue map = map_at(points, degree, reference);
    const Point step = 1 / map.jacobian() * Point{dot(map.metric(0), at - map.at), dot(map.metric(1), at - map.at)};
    const Point next = reference + step;
    if (magnitude(step) < 1e-8) return next;
    const Point held{std::clamp(next.x, -0.6, 0.6), std::clamp(next.y, -0.6, 0.6)};
    if (!(magnitude(held - reference) > 1e-9)) break;
    reference = held;
  }
  return std::nullopt;
}

}  // namespace rarefy
