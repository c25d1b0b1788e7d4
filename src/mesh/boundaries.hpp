// Turns a drawing's groups into the boundaries of a mesh.
#pragma once

#include <set>

#include "mesh/drawing.hpp"

namespace rarefy {

// Those of the chosen names become boundaries; one inside the gas cuts the mesh, unless it is among the sections. A
// side on several goes to the one of fewest sides. Returns the groups, by index, that hold a part of the border which
// is then still open.
std::vector<size_t> mark_boundaries(Drawing& drawing, const std::set<std::string>& chosen,
                                    const std::set<std::string>& sections);

// For each boundary of a finished mesh: whether it is made of straight edges or flat faces that bend as a curve would.
std::vector<bool> find_faceted_curves(const Mesh& mesh);

}  // namespace rarefy
