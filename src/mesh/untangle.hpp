// Gmsh bends a cell's edges onto the surface, whether or not the cell has room for that. This mends those that fold.
#pragma once

#include <vector>

#include "mesh/gmsh.hpp"

namespace rarefy {

// A corner may be flat, and curved faces may even overshoot a little there. Where the nodes lie, there must be room.
bool is_sound(const std::vector<Point>& points, int degree);

bool is_curved(const GmshMesh& file, const GmshMesh::Cell& cell);

// Moves nodes of the file. Returns how many cells had to be made flatter, which changes the shape of the surface.
int untangle(GmshMesh& file, const std::vector<GmshMesh::Cell>& cells, bool are_split);

}  // namespace rarefy
