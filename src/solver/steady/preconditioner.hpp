// An approximate inverse of Residual::apply: a transport sweep, and then an exact solve of the coarse model.
#pragma once

#include <vector>

#include "kernels/steady/coarse_space.hpp"
#include "solver/steady/residual.hpp"

namespace rarefy {

class Preconditioner {
 public:
  // The equations leave the total of each `free` component of U open.
  Preconditioner(Residual& residual, std::vector<int> free);

  // For the residual's present linearisation.
  void factorise();
  void apply(const Vector& r, const Vector& z);

 private:
  Residual& residual_;
  std::vector<int> free_;
  kernels::Array<double***> polynomials_;
  kernels::CoarseSpace space_;
  kernels::Array<double****> blocks_;
  kernels::Array<double**> coarse_;
  Vector probe_, response_;
};

}  // namespace rarefy
