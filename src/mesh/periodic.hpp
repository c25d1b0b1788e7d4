// Joins the periodic boundaries of a mesh from a file.
#pragma once

#include "mesh/mesh.hpp"

namespace rarefy {

// Links two boundaries, of which one is the other moved; or the stretches of a single one, in such pairs. Throws
// InputError with the reason if they do not match.
void join_periodic(Mesh& mesh, int first, int second);

}  // namespace rarefy
