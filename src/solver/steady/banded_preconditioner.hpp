// The preconditioner in one dimension: a transport sweep, and then an exact solve of the coarse model.
#pragma once

#include "kernels/steady/coarse_space.hpp"
#include "solver/steady/preconditioner.hpp"

namespace rarefy {

class BandedPreconditioner : public Preconditioner {
 public:
  explicit BandedPreconditioner(Residual& residual);

  void factorise() override;
  void apply(const Vector& r, const Vector& z) override;

 private:
  Residual& residual_;
  kernels::Array<double***> polynomials_;
  kernels::CoarseSpace space_;
  kernels::Array<double****> blocks_;
  kernels::Array<double**> coarse_;
  Vector probe_, response_;
};

}  // namespace rarefy
