// An element's map from the reference square or cube, and its derivatives.
#pragma once

#include <array>
#include <optional>

#include "base/vectors.hpp"
#include "mesh/mesh.hpp"

namespace rarefy {

struct MapValue {
  Point at;
  // dx/dxi, dx/deta and dx/dzeta. An axis that the mesh lacks has its unit vector.
  std::array<Point, max_axes> tangent{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  // J grad xi, or that of another axis: the normal of a surface of that coordinate, times the area of a unit of it.
  [[nodiscard]] Point metric(int axis) const {
    return cross_product(tangent[(axis + 1) % max_axes], tangent[(axis + 2) % max_axes]);
  }
  [[nodiscard]] double jacobian() const { return dot(tangent[0], metric(0)); }
};

// Of the polynomial through (degree + 1)^axes points at equal steps.
MapValue map_at(const Point* points, int axes, int degree, const Point& reference);
MapValue map_at(const Mesh& mesh, int element, const Point& reference);

// The reference point that such a polynomial maps here, if that is in or near the element.
std::optional<Point> invert_map(const Point* points, int axes, int degree, const Point& at);

// How far outside its element a reference point lies, in the element's widths. Inside, that is negative.
inline double beyond_element(const Point& reference) { return largest_size(reference) - 0.5; }

// The reference point at these coordinates within a side, and the reverse.
inline Point on_side(int side, const Point& within) {
  const int axis = side / 2;
  return Point{}.with(axis, side % 2 - 0.5).with(axis_within(axis, 0), within.x).with(axis_within(axis, 1), within.y);
}
inline Point within_side(int side, const Point& reference) {
  return {reference[axis_within(side / 2, 0)], reference[axis_within(side / 2, 1)]};
}

inline MapValue map_on_side(const Mesh& mesh, const ElementSide& face, const Point& within) {
  return map_at(mesh, face.element, on_side(face.side, within));
}
inline MapValue map_on_side(const Mesh& mesh, const ElementSide& face, double along) {
  return map_on_side(mesh, face, Point{along});
}

// In the middle of a side: the normal out of its element, times its area, or in a plane its length.
inline Point area_vector(const Mesh& mesh, const ElementSide& face) {
  return outward_sign(face.side) * map_on_side(mesh, face, 0).metric(face.side / 2);
}

// The reference point of the k-th point of an element, or of a side, that has so many axes.
inline Point lattice_point(int axes, int degree, int k) {
  Point at;
  for (int axis = 0; axis < axes; ++axis) at[axis] = static_cast<double>(digit(k, degree + 1, axis)) / degree - 0.5;
  return at;
}

// The number among an element's points of a side's m-th.
inline int point_on_side(int degree, int side, int m) {
  const int stride = raised(degree + 1, side / 2);
  return m % stride + side % 2 * degree * stride + m / stride * stride * (degree + 1);
}

}  // namespace rarefy
