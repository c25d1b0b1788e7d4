// The incomplete LU factors of the fluid equations' Jacobian in two dimensions, with a block for each element.
// Each rank factorises its own elements, and leaves out the blocks that join them to those of others.
#pragma once

#include "solver/steady/preconditioner.hpp"

namespace rarefy {

class BlockIlu : public Preconditioner {
 public:
  explicit BlockIlu(Residual& residual);

  void factorise() override;
  void apply(const Vector& r, const Vector& z) override;

 private:
  Residual& residual_;
  kernels::Array<double**> values_, workspace_;
  kernels::Array<double****> blocks_;
  Vector probe_, response_;
};

}  // namespace rarefy
