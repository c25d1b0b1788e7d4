// The Maxwellian that a provisional velocity grid misses most.
#pragma once

#include "base/errors.hpp"
#include "base/ranks.hpp"
#include "grid/velocity_grid.hpp"
#include "model/boundary_values.hpp"

namespace rarefy {

class WorstMiss {
 public:
  explicit WorstMiss(const Problem& problem) : problem_(problem), tolerated_(tolerated_miss(problem)) {}

  // A box that cuts a Maxwellian off loses far more of its energy than of its mass. Too few points within it lose both
  // alike, and so matter only from a larger miss on.
  void add(double miss, GasState gas) {
    const double pressure = gas.density * gas.temperature;
    gas.density = pressure / std::max(pressure, problem_.gas.full_pressure());
    const VelocitySettings& grid = problem_.velocity;
    const double room = std::min(grid.max - std::abs(gas.velocity_x),
                                 grid.across_line().max - largest_size(across_x(gas.velocity()), problem_.axes()));
    const bool is_cut_off = std::erfc(room / std::sqrt(2 * gas.temperature)) > 0.3 * miss;
    if (!(miss * gas.density > std::max({miss_, tolerated_, is_cut_off ? 0 : 30 * warning_miss}))) return;
    miss_ = miss * gas.density;
    gas_ = gas;
  }

  // On all ranks together, if any has one.
  void throw_if_any(const Ranks& ranks) const {
    const double worst = ranks.max(miss_);
    if (worst == 0) return;
    const auto rank = static_cast<int>(ranks.max(miss_ == worst ? 1.0 * ranks.rank() : 0));
    throw GridFault(ranks.sum(rank == ranks.rank() ? gas_ : GasState{0, 0, 0, 0}));
  }

 private:
  const Problem& problem_;
  double tolerated_;
  double miss_ = 0;
  GasState gas_;
};

}  // namespace rarefy
