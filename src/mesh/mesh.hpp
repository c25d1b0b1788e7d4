// Elements with their maps, faces with their neighbours, and named boundaries. A line, a rectangle, a box and a Gmsh
// file are ways to make one. An element maps the square or the cube (-1/2, 1/2) of xi, eta and zeta, without turning it
// over.
#pragma once

#include <array>
#include <set>
#include <string>
#include <vector>

#include "base/lattice.hpp"
#include "base/rotation.hpp"

namespace rarefy {

inline constexpr int max_mesh_degree = 3;
inline constexpr std::array<const char*, 2 * max_axes> side_names{"left", "right", "bottom", "top", "back", "front"};

// Sides are numbered 2 * axis, plus 1 at the upper end, as in side_names.
struct ElementSide {
  int element;
  int side;
};

// What lies across a side: a neighbour, a boundary, or at a periodic boundary both.
struct Link {
  int element = -1;
  int side = 0;  // the neighbour's
  int boundary = -1;
  int section = -1;           // the boundary that only reports what leaves through this side, for the neighbour
  Orientation orientation{};  // in three dimensions. In a plane, the two sides tell it
};

// What a point at this y stands for: a circle about the axis, or in a plane a unit of depth.
constexpr double girth(bool is_axisymmetric, double y) { return is_axisymmetric ? 6.283185307179586 * y : 1; }

struct Mesh {
  int axes = 2;
  std::vector<Link> links;  // (element, side)
  std::vector<std::string> boundary_names;

  // A line, a rectangle or a box is a grid: it has the edges of its elements along each axis, and numbers them with x
  // fastest.
  std::array<std::vector<double>, max_axes> edges;
  // Any other mesh has the points that each element's map passes through: (element, zeta, eta, xi), at equal steps.
  std::vector<Point> points;
  int degree = 1;

  // These follow from the rest, by finish().
  std::vector<ElementSide> border;  // the sides without a neighbour: boundary by boundary, and in a plane along it
  Point low, high;
  double volume = 0;
  double hydraulic_width = 0;  // its hydraulic diameter, or its length if that is less

  bool is_axisymmetric = false;         // it is turned about the x axis. Set this before finish()
  std::vector<ElementSide> sections{};  // by finish(), as the border: the sides whose links have one
  Rotation as_drawn{};      // leads back to the drawing, if the mesh was turned to lie along a velocity grid
  std::set<int> mirrors{};  // the boundaries that do not count for its width. Set these before finish()

  void finish();

  [[nodiscard]] bool is_grid() const { return !edges[0].empty(); }
  [[nodiscard]] bool needs_metrics() const { return !is_grid() || is_axisymmetric; }
  [[nodiscard]] double girth_at(const Point& at) const { return girth(is_axisymmetric, at.y); }
  [[nodiscard]] int sides() const { return 2 * axes; }
  [[nodiscard]] int elements() const { return static_cast<int>(links.size() / sides()); }
  [[nodiscard]] int points_of_element() const { return raised(degree + 1, axes); }
  [[nodiscard]] double greatest_length() const { return largest_size(high - low); }
  [[nodiscard]] double length(int axis) const { return high[axis] - low[axis]; }
  [[nodiscard]] const Link& link(const ElementSide& of) const {
    return links[size_t{1} * of.element * sides() + of.side];
  }
  [[nodiscard]] Link& link(const ElementSide& of) { return links[size_t{1} * of.element * sides() + of.side]; }

  // Of a grid.
  [[nodiscard]] int elements_along(int axis) const {
    return axis < axes ? static_cast<int>(edges.at(axis).size()) - 1 : 1;
  }
  [[nodiscard]] int position(int element, int axis) const { return element / stride(axis) % elements_along(axis); }
  // From one element to the next along an axis.
  [[nodiscard]] int stride(int axis) const { return axis == 0 ? 1 : stride(axis - 1) * elements_along(axis - 1); }
  [[nodiscard]] double coordinate_of_side(int side) const { return (side % 2 == 0 ? low : high)[side / 2]; }
};

// 1 if a side's axis points out of its element there, and else -1.
constexpr double outward_sign(int side) { return side % 2 == 0 ? -1 : 1; }

// Whether the coordinate along a side runs anticlockwise around its element.
constexpr bool runs_anticlockwise(int side) { return side == 1 || side == 2; }

// Whether two elements count along the face between them in opposite directions.
constexpr bool are_reversed(int side, int facing) { return runs_anticlockwise(side) == runs_anticlockwise(facing); }

// How the neighbour counts along a face.
inline Orientation orientation_at(const Mesh& mesh, const ElementSide& face) {
  const Link& link = mesh.link(face);
  return mesh.axes == 3 ? link.orientation : Orientation{are_reversed(face.side, link.side) ? 1 : 0};
}

// Makes two sides neighbours. The orientation is the second's, as the first sees it.
inline void connect(Mesh& mesh, const ElementSide& a, const ElementSide& b, Orientation orientation = {}) {
  mesh.link(a) = {b.element, b.side, mesh.link(a).boundary, -1, orientation};
  mesh.link(b) = {a.element, a.side, mesh.link(b).boundary, -1, orientation.inverse()};
}

// Calls body(side, its link).
template <class Body>
void for_each_side(const Mesh& mesh, const Body& body) {
  for (int element = 0; element < mesh.elements(); ++element) {
    for (int side = 0; side < mesh.sides(); ++side) body(ElementSide{element, side}, mesh.link({element, side}));
  }
}

// Of the two points that meet at an interior face, the one that both elements take their values from.
bool leads_its_face(const Mesh& mesh, const ElementSide& face);

// A point of the mesh, where it was drawn.
std::string describe_place(const Mesh& mesh, const Point& at);

// Whether they have the same elements, links and names. Points may differ by round-off.
bool are_alike(const Mesh& a, const Mesh& b);

}  // namespace rarefy
