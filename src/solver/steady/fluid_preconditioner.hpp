// The preconditioner in two dimensions, where exact factors would outgrow the unknowns. The Navier-Stokes equations
// give a change of U, which is right on scales above the mean free path. A sweep of f then takes what that leaves.
#pragma once

#include "solver/steady/block_ilu.hpp"
#include "solver/steady/gmres.hpp"
#include "solver/steady/pins.hpp"
#include "solver/steady/sweeper.hpp"

namespace rarefy {

class FluidPreconditioner : public Preconditioner {
 public:
  FluidPreconditioner(Residual& residual, const State& initial);

  void factorise() override;
  void apply(const Vector& r, const Vector& z) override;

 private:
  void sweep_remainder(const Vector& r, const Vector& z);

  Residual& residual_;
  const Sweeper sweep_;
  const Discretization fluid_space_;
  Residual fluid_;
  const Pins fluid_pins_;
  BlockIlu ilu_;
  Gmres gmres_;
  Vector fluid_r_, fluid_z_, remainder_;
  kernels::Array<kernels::Conserved*> stray_;
};

}  // namespace rarefy
