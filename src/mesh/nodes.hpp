// The Gauss nodes of a mesh's elements, numbered with xi fastest, and the points where their lines meet the faces.
#pragma once

#include "mesh/element_map.hpp"
#include "mesh/nodal_basis.hpp"

namespace rarefy {

// All are indexed (element, node).
struct MeshNodes {
  std::vector<Point> at;
  std::vector<double> weight;  // sum(weight * q) is the integral of q

  [[nodiscard]] size_t size() const { return at.size(); }
  [[nodiscard]] const Point& operator[](size_t node) const { return at[node]; }
};

struct FacePoint {
  int element;
  int side;
  int line;      // among the element's lines that end on this side
  int boundary;  // or -1
  Point at;
  Point normal;   // out of the element
  double weight;  // the area that it stands for: 1 on a line, a length in a plane, and 0 on the axis

  [[nodiscard]] int axis() const { return side / 2; }
};

// The terms of  div F = (1 / J) sum over axes of d/dxi (J grad xi . F).  About an axis, J includes the girth.
struct NodeMetrics {
  Point at;
  std::array<Point, max_axes> metric;  // J grad xi
  double jacobian;
  double hoop;  // the DG divergence of the unit vector along y: 1 / y about an axis, and else 0
};

class NodalMesh {
 public:
  NodalMesh(const Mesh& mesh, int order);

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] int order() const { return basis_.size(); }
  [[nodiscard]] int lines() const { return raised(order(), mesh_.axes - 1); }  // of an element, along each axis
  [[nodiscard]] int nodes() const { return order() * lines(); }

  // The node on a line at this depth from a side.
  [[nodiscard]] int node_behind(int side, int line, int depth = 0) const {
    return point_on_side(order() - 1, side, line) + (side % 2 == 0 ? depth : -depth) * raised(order(), side / 2);
  }
  // The neighbour's line that meets this one at a face.
  [[nodiscard]] int facing_line(const ElementSide& face, int line) const {
    return orientation_at(mesh_, face)(line, order());
  }

  // The Gauss point and its weight: of a node in its element, and of a line within its face.
  [[nodiscard]] Point reference(int node) const { return basis_.point(mesh_.axes, node); }
  [[nodiscard]] double reference_weight(int node) const { return basis_.weight(mesh_.axes, node); }
  [[nodiscard]] Point within_face(int line) const { return basis_.point(mesh_.axes - 1, line); }
  [[nodiscard]] double line_weight(int line) const { return basis_.weight(mesh_.axes - 1, line); }

  [[nodiscard]] MapValue map(int element, int node) const { return map_at(mesh_, element, reference(node)); }
  [[nodiscard]] MapValue map(const ElementSide& face, int line) const {
    return map_on_side(mesh_, face, within_face(line));
  }

  [[nodiscard]] std::vector<NodeMetrics> metrics(int element) const;  // (node)
  // J grad xi at a face, as a unit vector and its length. On the axis that is zero.
  [[nodiscard]] std::pair<Point, double> face_metric(const ElementSide& face, int line) const;

  [[nodiscard]] MeshNodes nodes_of(const std::vector<int>& elements) const;
  [[nodiscard]] MeshNodes all_nodes() const;
  [[nodiscard]] FacePoint face_point(const ElementSide& face, int line) const;
  [[nodiscard]] std::vector<FacePoint> border_points() const;    // in the order of Mesh::border
  [[nodiscard]] std::vector<FacePoint> reported_points() const;  // those, and then the sections', each with its number

 private:
  // At Gauss point `at`, of the function with these values(xi), in the weak sense.
  template <class Values>
  [[nodiscard]] double weak_slope(int at, const Values& values) const;
  // On this line, at the place xi along it.
  [[nodiscard]] Point metric(int element, int axis, int line, double xi) const;

  // Whether the Gauss rule misses the integrals of a polynomial times J grad xi, which keep a uniform flow uniform.
  [[nodiscard]] bool needs_projection() const {
    return mesh_.axes == 3 && !mesh_.is_grid() && 2 * mesh_.degree > order();
  }
  // J grad xi of each axis, or of the one across a face, projected on the polynomials. That makes the integrals exact.
  void project_metrics(int element, std::vector<NodeMetrics>& nodes) const;
  [[nodiscard]] Point projected_metric(const ElementSide& face, int line) const;

  // The share of the i-th point of the exact rule in the value at Gauss point k, over so many axes.
  [[nodiscard]] double projection(int axes, int k, int i) const;

  const Mesh& mesh_;
  NodalBasis basis_, exact_;
  std::vector<double> projection_;  // (k, i), along one axis
};

// "x = 0.5", "(x, y) = (0.5, 1)", or likewise with z.
std::string describe_point(int axes, const Point& point);

}  // namespace rarefy
