// Where a boundary in two dimensions ends, and what goes on from there.
#pragma once

#include <optional>

#include "model/boundary_values.hpp"

namespace rarefy {

struct Rim {
  Point at;
  std::optional<BoundaryValues> wall;  // there, at the start

  [[nodiscard]] double accommodation() const { return wall ? wall->accommodation : 0; }
};

std::vector<Rim> rims_of(const Problem& problem, const std::vector<FacePoint>& border, int boundary);

}  // namespace rarefy
