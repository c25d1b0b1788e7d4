// Checks that the pieces of a drawing fit together.
#pragma once

#include "mesh/drawing.hpp"

namespace rarefy {

// Throws InputError, with the place and the remedy, where pieces overlap, or touch without sharing their nodes. Such a
// seam may stay as a thin wall: if it is named, and either lies within one piece or has curves of its own.
void refuse_misfit_pieces(const Drawing& drawing, const std::string& file, double scale);

}  // namespace rarefy
