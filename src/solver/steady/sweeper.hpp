// The transport sweep over the whole mesh. Each rank sweeps its part, from what last entered it through shared faces,
// until that no longer changes: twice in dense gas, and up to once or twice for each rank in free flight.
#pragma once

#include "solver/steady/residual.hpp"

namespace rarefy {

class Sweeper {
 public:
  explicit Sweeper(const Residual& residual);

  // Replaces the rows of g in z.
  void operator()(const Vector& r, const Vector& z) const;

 private:
  const Residual& residual_;
  Vector inflow_, change_;  // at the shared faces
};

}  // namespace rarefy
