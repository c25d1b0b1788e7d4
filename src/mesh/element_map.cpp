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

// The sum along one axis after another. It is taken from an origin nearby, so that a small element far from the origin
// keeps its digits.
template <int Axes, int Degree>
MapValue sum_along(const Point* points, const Point& origin, const EvenBasis<Degree>* bases) {
  MapValue map;
  for (int axis = 0; axis < Axes; ++axis) map.tangent[axis] = {};
  const EvenBasis<Degree>& own = bases[Axes - 1];
  for (int k = 0; k <= Degree; ++k) {
    MapValue part{points[k] - origin};
    if constexpr (Axes > 1) part = sum_along<Axes - 1>(points + k * raised(Degree + 1, Axes - 1), origin, bases);
    map.at = map.at + own.value[k] * part.at;
    map.tangent[Axes - 1] = map.tangent[Axes - 1] + own.slope[k] * part.at;
    for (int axis = 0; axis + 1 < Axes; ++axis)
      map.tangent[axis] = map.tangent[axis] + own.value[k] * part.tangent[axis];
  }
  return map;
}

template <int Degree>
MapValue polynomial_at(const Point* points, int axes, const Point& reference) {
  const EvenBasis<Degree> bases[]{EvenBasis<Degree>(reference.x), EvenBasis<Degree>(reference.y),
                                  EvenBasis<Degree>(reference.z)};
  // The nearest corner, which an element then shares with its neighbours to the last bit.
  int corner = 0;
  for (int axis = 0; axis < axes; ++axis) corner += reference[axis] > 0 ? Degree * raised(Degree + 1, axis) : 0;
  const Point& origin = points[corner];
  MapValue map = axes == 3 ? sum_along<3>(points, origin, bases)
                           : (axes == 2 ? sum_along<2>(points, origin, bases) : sum_along<1>(points, origin, bases));
  map.at = map.at + origin;
  return map;
}

MapValue grid_at(const Mesh& mesh, int element, const Point& reference) {
  MapValue map;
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

MapValue map_at(const Point* points, int axes, int degree, const Point& reference) {
  if (degree == 1) return polynomial_at<1>(points, axes, reference);
  return degree == 2 ? polynomial_at<2>(points, axes, reference)
                     : polynomial_at<max_mesh_degree>(points, axes, reference);
}

MapValue map_at(const Mesh& mesh, int element, const Point& reference) {
  if (mesh.is_grid()) return grid_at(mesh, element, reference);
  return map_at(&mesh.points[size_t{1} * element * mesh.points_of_element()], mesh.axes, mesh.degree, reference);
}

// By Newton's method, held near the element, where its map can be inverted.
std::optional<Point> invert_map(const Point* points, int axes, int degree, const Point& at) {
  Point reference;
  for (int iteration = 0; iteration < 30; ++iteration) {
    const MapValue map = map_at(points, axes, degree, reference);
    Point next = reference;
    Point held;
    for (int axis = 0; axis < axes; ++axis) {
      next[axis] += dot(map.metric(axis), at - map.at) / map.jacobian();
      held[axis] = std::clamp(next[axis], -0.6, 0.6);
    }
    if (magnitude(next - reference) < 1e-8) return next;
    if (!(magnitude(held - reference) > 1e-9)) break;
    reference = held;
  }
  return std::nullopt;
}

}  // namespace rarefy
