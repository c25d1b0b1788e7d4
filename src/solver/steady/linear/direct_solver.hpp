// Solves for the outer points of condensed cells by a sparse LU, on the host of the first rank.
// All ranks must make the same calls.
#pragma once

#include <optional>

#include "algebra/sparse_system.hpp"
#include "mesh/cell_graph.hpp"
#include "solver/steady/linear/cell_matrices.hpp"

namespace rarefy {

template <int Size>
class DirectSolver {
 public:
  // The `cells` are the graph's own, with so many points along each axis of a face.
  DirectSolver(const Ranks& ranks, const CellGraph& graph, int order, const kernels::Cells<Size>& cells);

  // Returns false if the system is singular.
  [[nodiscard]] bool factorise();
  // Both are of the outer points. The right side is each cell's share.
  void solve(const Segment<Size>* right, Segment<Size>* solution) const;

 private:
  // The ranks' values, one after another on the first, and back.
  [[nodiscard]] std::vector<double> gathered(std::vector<double> own, const std::vector<double>& counts) const;
  void scatter(std::vector<double>& all, const std::vector<double>& counts) const;
  [[nodiscard]] std::vector<double> counts_of(size_t own) const;

  const Ranks& ranks_;
  kernels::Cells<Size> cells_;
  List<size_t> starts_;                           // (cell): of its Schur complement, among those of this rank
  size_t blocks_ = 0;                             // of them all
  std::vector<double> of_matrices_, of_vectors_;  // (rank): the counts of doubles
  std::optional<SparseSystem> system_;
};

}  // namespace rarefy
