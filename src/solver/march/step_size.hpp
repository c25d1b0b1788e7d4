// Chooses each step's size from the state at its start.
#pragma once

#include "kernels/stage/status.hpp"
#include "mesh/sizes.hpp"
#include "model/problem.hpp"

namespace rarefy {

class StepSize {
 public:
  StepSize(const Problem& problem, const MeshSizes& sizes);

  [[nodiscard]] double operator()(const kernels::Status& status) const;

  // The longest step for the transport of f itself.
  [[nodiscard]] double free_flight() const { return 1 / (1 / crossing_time({}, box_) + turning_rate_ + force_rate_); }

 private:
  [[nodiscard]] double crossing_time(const kernels::Speeds& speeds, double least_speed) const;
  [[nodiscard]] double transport_step(const kernels::Status& status) const;

  Scheme scheme_;
  std::vector<double> distances_;  // that the fastest signal may travel in a step, along each axis
  double joint_distance_ = 0;      // and along all at once
  double box_;                     // Vc
  double damped_time_ = 0;         // below this tau, collisions damp the transport of g at any step
  double diffusion_rate_ = 0;      // times tau T / h^2
  double turning_rate_ = 0, force_rate_ = 0;
};

}  // namespace rarefy
