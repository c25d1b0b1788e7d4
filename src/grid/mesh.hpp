// Element edges and the nodes between them.
#pragma once

#include <vector>

namespace rarefy {

enum class Spacing { uniform, cosine };

std::vector<double> make_edges(double begin, double end, int elements, Spacing spacing);

// Both are indexed (element, node).
struct MeshNodes {
  std::vector<double> x;
  std::vector<double> weight;  // sum(weight * q) is the integral of q
};

MeshNodes mesh_nodes(const std::vector<double>& edges, int nodes);

double smallest_width(const std::vector<double>& edges);

}  // namespace rarefy
