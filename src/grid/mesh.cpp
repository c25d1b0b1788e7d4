#include "grid/mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "grid/nodal_basis.hpp"

namespace rarefy {
namespace {

MeshNodes nodes_on_line(const std::vector<double>& edges, int nodes) {
  const NodalBasis basis(nodes);
  MeshNodes mesh;
  for (size_t e = 0; e + 1 < edges.size(); ++e) {
    const double width = edges[e + 1] - edges[e];
    for (int k = 0; k < nodes; ++k) {
      mesh.x.push_back((edges[e] + edges[e + 1]) / 2 + width * basis.points()[k]);
      mesh.weight.push_back(width * basis.weights()[k]);
    }
  }
  return mesh;
}

template <class Visit>
void visit_nodes(const std::vector<double>& edges, const std::vector<double>& y_edges, int nodes, const Part& part,
                 const Visit& visit) {
  const MeshNodes columns = nodes_on_line(edges, nodes);
  const MeshNodes rows = y_edges.empty() ? MeshNodes{{0}, {}, {1}} : nodes_on_line(y_edges, nodes);
  const size_t width = edges.size() - 1;
  for (int element = part.first; element < part.end(); ++element) {
    for (int k = 0; k < (y_edges.empty() ? nodes : nodes * nodes); ++k) {
      const size_t column = element % width * nodes + k % nodes;
      const size_t row = element / width * nodes + k / nodes;
      visit(Point{columns.x[column], rows.x[row]}, columns.weight[column] * rows.weight[row]);
    }
  }
}

MeshNodes listed_nodes(const std::vector<double>& edges, const std::vector<double>& y_edges, int nodes,
                       const Part& part) {
  MeshNodes mesh;
  visit_nodes(edges, y_edges, nodes, part, [&](const Point& at, double weight) {
    mesh.x.push_back(at.x);
    if (!y_edges.empty()) mesh.y.push_back(at.y);
    mesh.weight.push_back(weight);
  });
  return mesh;
}

class FacePoints {
 public:
  explicit FacePoints(const Problem& problem)
      : problem_(problem),
        across_{nodes_on_line(problem.y_edges, problem.nodes), nodes_on_line(problem.edges, problem.nodes)} {}

  [[nodiscard]] FacePoint operator()(int element, int side, int line) const {
    const int axis = side / 2;
    const double edge = problem_.edges_along(axis)[element_position(problem_, element, axis) + side % 2];
    if (problem_.axes() == 1) return {element, side, line, {edge, 0}, 1};
    const MeshNodes& across = across_.at(axis);
    const int node = element_position(problem_, element, 1 - axis) * problem_.nodes + line;
    return {element, side, line, axis == 0 ? Point{edge, across.x[node]} : Point{across.x[node], edge},
            across.weight[node] / problem_.length(1 - axis)};
  }

 private:
  const Problem& problem_;
  std::array<MeshNodes, 2> across_;  // the nodes of the other axis
};

}  // namespace

std::vector<double> make_edges(double begin, double end, int elements, Spacing spacing) {
  std::vector<double> edges(elements + 1);
  for (int i = 0; i < elements; ++i) {
    const double share = static_cast<double>(i) / elements;
    edges[i] = begin + (end - begin) * (spacing == Spacing::cosine ? (1 - std::cos(M_PI * share)) / 2 : share);
  }
  edges.back() = end;
  return edges;
}

double smallest_width(const std::vector<double>& edges) {
  double width = edges.back() - edges.front();
  for (size_t e = 0; e + 1 < edges.size(); ++e) width = std::min(width, edges[e + 1] - edges[e]);
  return width;
}

MeshNodes mesh_nodes(const std::vector<double>& edges, const std::vector<double>& y_edges, int nodes) {
  const size_t elements = (edges.size() - 1) * (y_edges.empty() ? 1 : y_edges.size() - 1);
  return listed_nodes(edges, y_edges, nodes, {0, static_cast<int>(elements)});
}

MeshNodes mesh_nodes(const Problem& problem, const Part& part) {
  return listed_nodes(problem.edges, problem.y_edges, problem.nodes, part);
}

void for_each_node(const Problem& problem, const std::function<void(const Point&)>& visit) {
  visit_nodes(problem.edges, problem.y_edges, problem.nodes, whole_mesh(problem),
              [&](const Point& at, double /*weight*/) { visit(at); });
}

int element_across(const Problem& problem, int element, int side) {
  const int axis = side / 2;
  const int count = problem.elements_along(axis);
  const int position = element_position(problem, element, axis);
  const int next = (position + (side % 2 == 0 ? count - 1 : 1)) % count;
  return element + (next - position) * (axis == 0 ? 1 : problem.elements_along(0));
}

void for_each_face_point(const Problem& problem, const Part& part, const std::function<void(const FacePoint&)>& visit) {
  const FacePoints point(problem);
  for (int element = part.first; element < part.end(); ++element) {
    for (int axis = 0; axis < problem.axes(); ++axis) {
      for (int line = 0; line < problem.lines(); ++line) {
        visit(point(element, 2 * axis, line));
        visit(point(element, 2 * axis + 1, line));
      }
    }
  }
}

std::vector<FacePoint> boundary_points(const Problem& problem) {
  const FacePoints point(problem);
  const int columns = problem.elements_along(0);
  std::vector<FacePoint> points;
  for (int side = 0; side < problem.sides(); ++side) {
    if (problem.side(side).type == BoundaryType::periodic) continue;
    const int axis = side / 2;
    const int end = side % 2 * (problem.elements_along(axis) - 1);
    for (int i = 0; i < problem.elements_along(1 - axis); ++i) {
      const int element = axis == 0 ? i * columns + end : end * columns + i;
      for (int line = 0; line < problem.lines(); ++line) points.push_back(point(element, side, line));
    }
  }
  return points;
}

std::string describe_point(const Problem& problem, const Point& point) {
  return problem.axes() == 1 ? fmt::format("x = {:.6g}", point.x)
                             : fmt::format("(x, y) = ({:.6g}, {:.6g})", point.x, point.y);
}

}  // namespace rarefy
