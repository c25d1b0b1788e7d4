// A linear system whose elements are coupled only through unknowns at the points of their faces. Each element's own
// unknowns are eliminated first. Multigrid solves for the rest, and a sparse LU where that does not serve.
// All ranks must make the same calls.
#pragma once

#include "solver/space/discretization.hpp"
#include "solver/steady/linear/multigrid.hpp"

namespace rarefy {

struct LinearAccuracy {
  double tolerance;        // of the multigrid, or 0 for the sparse LU
  bool is_single = false;  // whether the factors are kept in floats
};

template <int Size>
class HybridSystem {
 public:
  HybridSystem(const Discretization& space, const LinearAccuracy& accuracy);

  // The caller fills the elements' matrices, with the nodes inside and the points outside. Each face counts its points
  // as the element that leads it does, and their equations are the sum over its two elements. Returns false if the
  // system is singular.
  [[nodiscard]] bool factorise(const std::function<void(const Slab<Size>&)>& fill);

  // The caller fills these, too. At the points of each element, the unknowns are those of the faces plus the jumps.
  const List<Segment<Size>> right, jumps;
  // Fills in the solution, less those jumps. Throws SolutionError if it finds none.
  void solve();
  const List<Segment<Size>> solution;

 private:
  [[nodiscard]] const kernels::Cells<Size>& elements() const { return elements_.cells(); }
  void turn_to_sparse_lu();

  const Discretization& space_;
  double tolerance_;
  CellMatrices<Size> elements_;
  List<Segment<Size>> reduced_;
  std::optional<Multigrid<Size>> multigrid_;  // one of these two
  std::optional<DirectSolver<Size>> direct_;
};

}  // namespace rarefy
