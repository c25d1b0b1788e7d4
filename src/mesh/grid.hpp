// The mesh of a line, a rectangle or a box. Its boundaries are its sides, by side_names.
#pragma once

#include "mesh/mesh.hpp"

namespace rarefy {

enum class Spacing { uniform, cosine };

std::vector<double> make_edges(double begin, double end, int elements, Spacing spacing);

double smallest_width(const std::vector<double>& edges);

// The element that holds a coordinate, or else the nearest, and its reference coordinate there.
std::pair<int, double> locate_along(const std::vector<double>& edges, double at);

// From the edges of its elements along each axis, in rising order. Throws InputError if they are not.
Mesh grid_mesh(const std::vector<std::vector<double>>& edges, std::array<bool, max_axes> periodic = {});

}  // namespace rarefy
