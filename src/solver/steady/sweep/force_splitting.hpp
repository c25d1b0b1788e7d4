// Keeps the inverses that kernels/steady/force_response.hpp applies, for a ladder of rates.
#pragma once

#include "kernels/steady/nodes.hpp"
#include "solver/space/discretization.hpp"

namespace rarefy {

class ForceSplitting {
 public:
  explicit ForceSplitting(const Discretization& space);

  // (element, node, velocity): room for what the last f adds to the source.
  [[nodiscard]] kernels::Span<double***> pushed() const { return pushed_; }

  // Before a sweep.
  void prepare(const kernels::List<kernels::SweepInput>& input, const kernels::Span<double***>& f);
  // After it.
  void respond(const kernels::Span<double***>& f) const;

 private:
  void invert(int lowest, int highest);

  const Discretization& space_;
  std::vector<std::vector<double>> pushes_;  // (axis): a d/dv, by columns; empty without a force along it
  double stiffness_ = 0;                     // a bound on their eigenvalues
  int lowest_ = 0, highest_ = -1;            // rung
  kernels::Array<double***> last_, pushed_;
  kernels::Array<int**> rungs_;
  kernels::Array<double**> inverses_;
};

}  // namespace rarefy
