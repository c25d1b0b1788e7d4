#include "mesh/grid.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"

namespace rarefy {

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

std::pair<int, double> locate_along(const std::vector<double>& edges, double at) {
  const auto end = std::upper_bound(edges.begin() + 1, edges.end() - 1, at);
  return {static_cast<int>(end - edges.begin() - 1), (at - end[-1]) / (end[0] - end[-1]) - 0.5};
}

Mesh grid_mesh(const std::vector<std::vector<double>>& edges, std::array<bool, max_axes> periodic) {
  Mesh mesh;
  const auto rises = [](const std::vector<double>& of) { return of.size() > 1 && smallest_width(of) > 0; };
  if (edges.empty() || edges.size() > mesh.edges.size() || !std::all_of(edges.begin(), edges.end(), rises))
    throw InputError("a grid has one to three axes, each with two or more edges in rising order");
  mesh.axes = static_cast<int>(edges.size());
  std::copy(edges.begin(), edges.end(), mesh.edges.begin());
  mesh.boundary_names.assign(side_names.begin(), side_names.begin() + mesh.sides());
  mesh.links.resize(size_t{1} * mesh.stride(mesh.axes) * mesh.sides());
  for (int element = 0; element < mesh.elements(); ++element) {
    for (int side = 0; side < mesh.sides(); ++side) {
      const int axis = side / 2;
      const int count = mesh.elements_along(axis);
      const int position = mesh.position(element, axis);
      const int next = (position + (side % 2 == 0 ? count - 1 : 1)) % count;
      Link& link = mesh.link({element, side});
      if (position == side % 2 * (count - 1)) link.boundary = side;
      if (link.boundary >= 0 && !periodic.at(axis)) continue;
      link.element = element + (next - position) * mesh.stride(axis);
      link.side = side ^ 1;
    }
  }
  mesh.finish();
  return mesh;
}

}  // namespace rarefy
