// Element edges, and the nodes between them. Elements, and the nodes of each, are numbered with x fastest.
#pragma once

#include <string>
#include <vector>

#include "model/problem.hpp"
#include "model/ranks.hpp"

namespace rarefy {

enum class Spacing { uniform, cosine };

std::vector<double> make_edges(double begin, double end, int elements, Spacing spacing);

double smallest_width(const std::vector<double>& edges);

// All are indexed (element, node).
struct MeshNodes {
  std::vector<double> x;
  std::vector<double> y;       // empty in one dimension
  std::vector<double> weight;  // sum(weight * q) is the integral of q

  [[nodiscard]] size_t size() const { return x.size(); }
  [[nodiscard]] Point operator[](size_t node) const { return {x[node], y.empty() ? 0 : y[node]}; }
};

MeshNodes mesh_nodes(const std::vector<double>& edges, const std::vector<double>& y_edges, int nodes);

MeshNodes mesh_nodes(const Problem& problem, const Part& part);

inline Part whole_mesh(const Problem& problem) { return {0, problem.elements()}; }
inline MeshNodes mesh_nodes(const Problem& problem) { return mesh_nodes(problem, whole_mesh(problem)); }

// The same nodes in the same order, without holding them.
void for_each_node(const Problem& problem, const std::function<void(const Point&)>& visit);

// An element's place along an axis.
inline int element_position(const Problem& problem, int element, int axis) {
  return axis == 0 ? element % problem.elements_along(0) : element / problem.elements_along(0);
}

// The next element through a side, around the mesh if need be.
int element_across(const Problem& problem, int element, int side);

// Where a line of an element's nodes meets one of its faces.
struct FacePoint {
  int element;
  int side;  // 2 * axis, plus 1 at the upper end, as in side_names
  int line;  // among the element's lines along that axis
  Point at;
  double share;  // of the whole side's length

  [[nodiscard]] int axis() const { return side / 2; }
  [[nodiscard]] double along_side() const { return at.along(1 - axis()); }
};

// Those of each element in turn: by axis, then line, then end.
void for_each_face_point(const Problem& problem, const Part& part, const std::function<void(const FacePoint&)>& visit);

// Those on the sides that are not periodic: side by side, and along each in rising order.
std::vector<FacePoint> boundary_points(const Problem& problem);

// "x = 0.5", or "(x, y) = (0.5, 1)".
std::string describe_point(const Problem& problem, const Point& point);

}  // namespace rarefy
