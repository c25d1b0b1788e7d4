#include "grid/mesh.hpp"

#include <algorithm>
#include <cmath>

#include "grid/nodal_basis.hpp"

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

MeshNodes mesh_nodes(const std::vector<double>& edges, int nodes) {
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

double smallest_width(const std::vector<double>& edges) {
  double width = edges.back() - edges.front();
  for (size_t e = 0; e + 1 < edges.size(); ++e) width = std::min(width, edges[e + 1] - edges[e]);
  return width;
}

}  // namespace rarefy
