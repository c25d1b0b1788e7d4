#include "solver/march/step_size.hpp"

#include <algorithm>
#include <cmath>

#include "grid/velocity_grid.hpp"
#include "model/stability.hpp"
#include "solver/space/discretization.hpp"

namespace rarefy {

StepSize::StepSize(const Problem& problem, const MeshSizes& sizes)
    : scheme_(problem.scheme), box_(problem.velocity.greatest_component()) {
  const auto distance = [&](double width) {
    // From 4 nodes the paper takes h^(4/3), so that the third-order error in time is of order h^4.
    const bool shortened = !scheme_.robust() && problem.nodes >= 4 && width < 1;
    return scheme_.cfl * (shortened ? std::pow(width, 4.0 / 3) : width);
  };
  for (int axis = 0; axis < problem.axes(); ++axis) {
    distances_.push_back(distance(sizes.least_width.at(axis)));
    if (scheme_.kinetic()) force_rate_ += force_rate(problem.velocity, problem.gas.force.at(axis));
  }
  if (!problem.mesh->is_grid()) joint_distance_ = distance(sizes.least_joint_width);

  // With dt >= 10 tau, the stable dt Vc / h grows as 0.31 dt / tau times its usual limit (0.095 for ARS(2,2,2)).
  const double growth = scheme_.integrator == Integrator::ars443 ? 0.25 : 0.075;
  const double stable = stable_cfl(scheme_.integrator, problem.nodes);
  // Beside an axis, molecules cross a ray in a short way. It counts as an element of this inverse width.
  // Noise grew below a factor of 0.3, with any number of nodes.
  const double turning = 0.45 * stable * problem.velocity.angles / (M_PI * sizes.least_radius);
  turning_rate_ = box_ * turning / scheme_.cfl;
  damped_time_ = growth * stable * sizes.least_joint_width / (1 + turning * sizes.least_joint_width) / box_;

  const GasSettings& gas = problem.gas;
  const double diffusivity =
      std::max({gas.gamma() / gas.prandtl, 4.0 / 3, 2 - device_gas(problem).dilation()});  // over tau T
  const double beside_axis =
      problem.mesh->is_axisymmetric ? 1 + 1.0 / problem.nodes : 1;  // a face is larger there than its element is deep
  diffusion_rate_ = beside_axis * (1 + sizes.skew) * diffusivity * diffusion_eigenvalue(problem.nodes) / 1.6;
}

// The axes share the CFL number: their rates add.
double StepSize::crossing_time(const kernels::Speeds& speeds, double least_speed) const {
  const auto along = [&](size_t axis) { return distances_[axis] / std::max(speeds.along[axis], least_speed); };
  double time = along(0);
  for (size_t axis = 1; axis < distances_.size(); ++axis) time = 1 / (1 / time + 1 / along(axis));
  // Off a grid, no element need be the narrowest along all of them.
  return joint_distance_ > 0 ? std::max(time, joint_distance_ / std::max(largest_size(speeds.along), least_speed))
                             : time;
}

double StepSize::transport_step(const kernels::Status& status) const {
  const double crossing = crossing_time(status.speeds, box_);
  const double kinetic = crossing / (1 + crossing * turning_rate_);
  if (!scheme_.robust() || scheme_.equations == Equations::direct) return kinetic;
  const double acoustic = crossing_time(status.speeds, 0);
  const bool collisions_dominate = status.longest_time <= std::min(acoustic / 10, damped_time_);
  return !scheme_.kinetic() || collisions_dominate ? acoustic : kinetic;
}

double StepSize::operator()(const kernels::Status& status) const {
  const double transport = transport_step(status);
  double rate = force_rate_;
  if (scheme_.equations == Equations::direct) rate += status.fastest_rate;
  if (scheme_.equations == Equations::navier_stokes) {
    // Diffusion that is small beside the transport fits within the CFL number's margin. Leaving the step alone there
    // keeps it equal to that of the micro-macro scheme, whose limit this is.
    rate += std::max(0.0, diffusion_rate_ * status.diffusion - 0.05 / transport);
  }
  return rate > 0 ? 1 / (1 / transport + rate) : transport;
}

}  // namespace rarefy
