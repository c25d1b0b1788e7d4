// Flexible GMRES (Saad, SIAM J. Sci. Comput. 14, 1993), which tolerates a preconditioner that is not exactly linear.
#pragma once

#include <functional>
#include <vector>

#include "kernels/steady/unknowns.hpp"
#include "model/ranks.hpp"

namespace rarefy {

class Gmres {
 public:
  using Operator = std::function<void(const kernels::Vector& in, const kernels::Vector& out)>;

  Gmres(const Ranks& ranks, int most_iterations) : ranks_(ranks), most_iterations_(most_iterations) {}

  // Solves A x = b from x = 0, until the residual is `tolerance` times |b|. Returns the share that it reached.
  double solve(const Operator& A, const Operator& preconditioner, const kernels::Vector& b, const kernels::Vector& x,
               double tolerance);

 private:
  const Ranks& ranks_;
  int most_iterations_;
  std::vector<kernels::Vector> basis_, directions_;  // grown as needed
};

}  // namespace rarefy
