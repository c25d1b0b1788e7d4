// The preconditioner in one dimension: a transport sweep, and then an exact solve of the coarse model.
#pragma once

#include "kernels/steady/block_tridiagonal.hpp"
#include "kernels/steady/coarse_space.hpp"
#include "solver/steady/preconditioner.hpp"
#include "solver/steady/sweeper.hpp"

namespace rarefy {

class BandedPreconditioner : public Preconditioner {
 public:
  explicit BandedPreconditioner(Residual& residual);

  void factorise() override;
  void apply(const Vector& r, const Vector& z) override;

 private:
  void pass_through_ranks(kernels::BlockTridiagonal::Pass pass);

  Residual& residual_;
  const Sweeper sweep_;
  kernels::Array<double***> polynomials_;
  kernels::CoarseSpace space_;
  kernels::Array<double****> blocks_;
  kernels::Array<double**> coarse_, handed_;
  Vector probe_, response_;
};

}  // namespace rarefy
