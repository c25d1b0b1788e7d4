// The matrices of some cells on the device, and their static condensation.
#pragma once

#include "kernels/algebra/cells.hpp"
#include "kernels/backend/launch.hpp"

namespace rarefy {

using kernels::List;
using kernels::Segment;

class CellMatrices {
 public:
  struct Size {
    int inner, outer;
  };

  CellMatrices() = default;
  // Room for `spare` blocks follows the matrices. None are set.
  explicit CellMatrices(const std::vector<Size>& sizes, size_t spare = 0);

  [[nodiscard]] const kernels::Cells& cells() const { return cells_; }
  [[nodiscard]] List<Segment> new_vector() const { return List<Segment>("rarefy::fluid_vector", cells_.size()); }

  void condense(const kernels::Launch& loops) const;
  // After that, from a right side r: A^-1 r at the inner points, and the cell's share of the right side of the Schur
  // complement at the outer ones. Their unknowns exceed those of that system by `jumps` (outer point), if given.
  void reduce(const Segment* right, Segment* reduced, const Segment* jumps = nullptr) const;
  // Fills in the inner part of a solution.
  void expand(const Segment* reduced, Segment* solution) const;

 private:
  kernels::Cells cells_{};
  List<kernels::Cell> table_;
  List<int> cell_of_;
  List<kernels::Block> blocks_;
};

}  // namespace rarefy
