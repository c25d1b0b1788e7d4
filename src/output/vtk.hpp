// VTK's three formats for an unstructured grid, all with their numbers as bytes.
#pragma once

#include "output/cells.hpp"
#include "output/files.hpp"

namespace rarefy {

struct PointArray {
  std::string name;
  std::vector<double> values;  // one or three for each point
};

std::string as_vtu(const Cells& cells, const std::vector<PointArray>& arrays);
std::string as_legacy_vtk(const Cells& cells, const std::vector<PointArray>& arrays);
// Throws hdf5::Error.
void write_vtkhdf(const Path& path, const Cells& cells, const std::vector<PointArray>& arrays);

}  // namespace rarefy
