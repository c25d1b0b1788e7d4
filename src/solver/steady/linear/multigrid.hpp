// Solves for the outer points of condensed elements, by the generalised conjugate residual method (GCR: Eisenstat,
// Elman and Schultz, SIAM J. Numer. Anal. 20, 1983). It works on the faces of the first chunks, and a cycle through the
// levels preconditions it. Only the coarsest system goes to the host.
#pragma once

#include <deque>

#include "solver/steady/linear/direct_solver.hpp"
#include "solver/steady/linear/level.hpp"
#include "solver/steady/linear/vector.hpp"

namespace rarefy {

template <int Size>
class Multigrid {
 public:
  struct Outcome {
    int steps;
    double residual;  // over the first one, each scaled by the inverse of the faces' own blocks
  };

  Multigrid(const Ranks& ranks, CellGraph graph, int order, const kernels::Cells<Size>& elements);

  // Returns false if the coarsest system is singular.
  [[nodiscard]] bool factorise(const kernels::Launch& loops);
  // As DirectSolver::solve, from zero until the residual is under the tolerance, or the steps run out.
  Outcome solve(const Segment<Size>* right, Segment<Size>* solution, double tolerance);

 private:
  // One vector holds an x, its residual r, and D^-1 r, so that they are combined together.
  struct Triple {
    DeviceVector all, scaled;
    Segment<Size>*x, *residual;
  };

  [[nodiscard]] Triple new_triple() const;
  void cycle(size_t level, const Segment<Size>* r, Segment<Size>* x) const;
  void scale_residual(const Triple& triple) const;

  const Ranks& ranks_;
  std::deque<Level<Size>> levels_;
  std::optional<DirectSolver<Size>> coarsest_;
  Triple present_{};
  std::vector<Triple> directions_;
};

}  // namespace rarefy
