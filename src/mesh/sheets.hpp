// Elements that follow each other through their sides make a row in a plane, and a sheet in three dimensions. Cutting
// all of one in two keeps every side against one whole side.
#pragma once

#include <optional>
#include <vector>

#include "mesh/mesh.hpp"

namespace rarefy {

// The cut of an element across one axis. Its number among all is element * axes + axis.
struct Sheets {
  explicit Sheets(const Mesh& mesh);

  std::vector<int> of;         // (element, axis): the sheet of that cut. It is the first of its entries here
  std::vector<int> direction;  // likewise: 1 if its axis runs as that first one's does, -1 if not, and 0 if both
};

// (element, axis): the coordinate at which it is cut, if it is. All of a sheet must agree.
using SheetCuts = std::vector<std::optional<double>>;

// An element's pieces follow one another, with xi fastest, and keep its map. The mesh is no grid, and not finished.
Mesh cut_sheets(const Mesh& mesh, const SheetCuts& cuts);

}  // namespace rarefy
