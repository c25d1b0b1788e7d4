// The time stepper's own operator as a function of one vector: its roots are the steady states.
#pragma once

#include "kernels/steady/unknowns.hpp"
#include "solver/march/stepper.hpp"

namespace rarefy {

using kernels::Vector;

class Residual {
 public:
  // The units of the vector are those of this state's mean.
  Residual(const Discretization& space, const State& typical);

  [[nodiscard]] const Discretization& space() const { return space_; }
  [[nodiscard]] const kernels::Unknowns& unknowns() const { return unknowns_; }
  [[nodiscard]] Vector vector(const std::string& name) const { return Vector("rarefy::" + name, unknowns_.size()); }
  void pack(const State& state, const Vector& x) const;
  void unpack(const Vector& x, const State& state) const;

  void evaluate(const Vector& x, const Vector& residual);
  [[nodiscard]] bool was_admissible() const;  // the x of the last evaluation

  // Fixes the point and the shift of `apply`.
  void linearise(const Vector& x, double shift);
  [[nodiscard]] const kernels::Maxwellian* maxwellians() const { return maxwellians_.data(); }
  [[nodiscard]] const Vector& point() const { return point_; }
  [[nodiscard]] double shift() const { return shift_; }

  // out = (shift * inertia - Jacobian) z: a backward Euler step of length 1 / shift. The Jacobian is a central
  // difference in one dimension. In two, where no step is solved as closely, it is a one-sided one at half the cost.
  void apply(const Vector& z, const Vector& out);

 private:
  const Discretization& space_;
  kernels::Unknowns unknowns_;
  State work_;
  kernels::Array<double***> next_g_;
  kernels::Array<kernels::Conserved**> zero_, change_;
  kernels::Array<kernels::Conserved***> rates_;
  kernels::Array<kernels::Status*> status_;
  kernels::Array<kernels::Maxwellian**> maxwellians_;
  Vector point_, nearby_, other_;  // the residual at the point, or on the far side of it
  double shift_ = 0;
};

}  // namespace rarefy
