// Refines a mesh in places. Every side still meets one whole side, so the solver needs no hanging nodes.
#pragma once

#include "mesh/mesh.hpp"

namespace rarefy {

// Elements that follow each other through opposite sides make a row, which can be halved along its length.
struct Rows {
  explicit Rows(const Mesh& mesh);

  // The entry of `of` for the row that cuts a side in two.
  static int entry_through(const ElementSide& side) { return 2 * side.element + 1 - side.side / 2; }

  std::vector<int> of;  // (element, axis): the row that halves it along that axis. It is the first of its entries here
};

// Where a boundary bends sharply or meets another, unless it meets the axis squarely. On a grid there are none, as its
// lines cannot end.
struct Corner {
  Point at;
  std::vector<int> elements;  // that touch it
};
std::vector<Corner> corners_of(const Mesh& mesh);

struct Splits {
  std::vector<int> rows;       // to halve
  std::vector<int> layers;     // boundaries that get a layer of thin elements
  std::vector<Point> corners;  // that get a ring of small ones
};

// A grid stays a grid. New elements keep the maps of the old along their sides, and so their curves.
Mesh split(const Mesh& mesh, const Splits& splits);

}  // namespace rarefy
