// Turns a drawing's curves into the boundaries of a mesh.
#pragma once

#include <set>

#include "mesh/drawing.hpp"

namespace rarefy {

// Those of the chosen names become boundaries; one inside the gas cuts the mesh. A side on several goes to the one of
// fewest sides. Returns the curves, by index, that hold a part of the border which is then still open.
std::vector<size_t> mark_boundaries(Drawing& drawing, const std::set<std::string>& chosen);

// Links two boundaries, of which one is the other moved. Throws InputError with the reason if they are not.
void join_periodic(Mesh& mesh, int first, int second);

// For each boundary of a finished mesh: whether it is made of straight edges that bend as a curve would.
std::vector<bool> find_faceted_curves(const Mesh& mesh);

}  // namespace rarefy
