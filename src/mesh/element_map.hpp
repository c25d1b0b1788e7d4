// An element's map from the reference square, and its derivatives.
#pragma once

#include <optional>

#include "base/vectors.hpp"
#include "mesh/mesh.hpp"

namespace rarefy {

struct MapValue {
  Point at;
  std::array<Point, 2> tangent;  // dx/dxi and dx/deta

  [[nodiscard]] double jacobian() const { return cross(tangent[0], tangent[1]); }
  // J grad xi, or J grad eta: the normal of a line of that coordinate, times the length that a unit of it has.
  [[nodiscard]] Point metric(int axis) const {
    return axis == 0 ? Point{tangent[1].y, -tangent[1].x} : Point{-tangent[0].y, tangent[0].x};
  }
};

// Of the polynomial through (degree + 1)^2 points at equal steps.
MapValue map_at(const Point* points, int degree, const Point& reference);

MapValue map_at(const Mesh& mesh, int element, const Point& reference);

// The reference point that such a polynomial maps here, if that is in or near the element.
std::optional<Point> invert_map(const Point* points, int degree, const Point& at);

// How far outside its element a reference point lies, in the element's widths. Inside, that is negative.
inline double beyond_element(const Point& reference) { return largest_size(reference) - 0.5; }

// At this coordinate along a side.
inline MapValue map_on_side(const Mesh& mesh, const ElementSide& face, double along) {
  return map_at(mesh, face.element, Point{along, along}.with(face.side / 2, face.side % 2 - 0.5));
}

// The reference point of an element's k-th point.
inline Point lattice_point(int degree, int k) {
  const int row = k / (degree + 1);
  return {static_cast<double>(k % (degree + 1)) / degree - 0.5, static_cast<double>(row) / degree - 0.5};
}

}  // namespace rarefy
