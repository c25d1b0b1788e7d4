// Frames for other programs.
#pragma once

#include <vector>

#include "output/files.hpp"

namespace rarefy {

// A row for each node, and a column for each of its fields.
void export_csv(const Path& frame, const Path& file);

// The file's ending chooses the format: .vtkhdf, .vtu or .vtk for the last frame, or .pvd for a time series, whose .vtu
// files go into a folder beside it. With `sectors`, an axisymmetric state is turned into the solid body.
void export_vtk(const std::vector<Path>& frames, const Path& file, int sectors = 0);

// The loads on a unit of the boundary, likewise. Any other ending gives CSV, with a row for each point.
void export_surface(const std::vector<Path>& frames, const Path& file, int sectors = 0);

}  // namespace rarefy
