// What the gas does to the boundary: point by point, and summed by name.
#pragma once

#include "model/results.hpp"
#include "solver/march/stepper.hpp"

namespace rarefy {

// Each rank holds the whole boundary, so that the sums do not depend on how it is shared.
class Surface {
 public:
  Surface(const Discretization& space, const State& state, const Stepper& stepper);

  // All ranks must call it. The others then tell of this measurement.
  void measure(double time);

  [[nodiscard]] std::vector<BoundaryLoad> totals() const;
  [[nodiscard]] std::vector<NodalField> fields() const;
  [[nodiscard]] WallLoads means_across(int axis) const;  // of a grid's solid sides

 private:
  // For a unit of area, out of the gas.
  struct Load {
    double mass, force_x, force_y, heat, impingement;
  };

  const Discretization& space_;
  const State& state_;
  const Stepper& stepper_;
  std::vector<FacePoint> points_;
  std::vector<Load> loads_;
};

}  // namespace rarefy
