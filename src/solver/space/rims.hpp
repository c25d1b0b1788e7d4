// Where a boundary ends, and what goes on from there.
#pragma once

#include <optional>

#include "model/boundary_values.hpp"

namespace rarefy {

struct Rim {
  Point at;                            // in three dimensions, the middle of an edge
  std::optional<BoundaryValues> wall;  // there, at the start
  ElementSide face{};
  int end = 0;  // of that face: 2 * its axis, plus 1 at the upper one

  [[nodiscard]] double accommodation() const { return wall ? wall->accommodation : 0; }
};

std::vector<Rim> rims_of(const Problem& problem, const std::vector<FacePoint>& border, int boundary);

}  // namespace rarefy
