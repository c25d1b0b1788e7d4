// The Maxwellian that a provisional velocity grid misses most.
#pragma once

#include "model/errors.hpp"
#include "model/ranks.hpp"
#include "model/setup.hpp"

namespace rarefy {

class WorstMiss {
 public:
  explicit WorstMiss(const GasSettings& gas) : full_pressure_(gas.full_pressure()) {}

  void add(double miss, GasState gas) {
    const double pressure = gas.density * gas.temperature;
    gas.density = pressure / std::max(pressure, full_pressure_);
    if (!(miss * gas.density > miss_)) return;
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
  double full_pressure_;
  double miss_ = 0;
  GasState gas_;
};

}  // namespace rarefy
