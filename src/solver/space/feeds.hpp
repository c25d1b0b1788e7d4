// A mass flow spreads over its boundary as it would from a chamber behind it: so that the total pressure is even.
#pragma once

#include "solver/space/coupling.hpp"

namespace rarefy {

// Each point goes on with the mass flux that it has, less where that pressure is high.
class FeedCoupling : public Coupling {
 public:
  using Coupling::Coupling;

  [[nodiscard]] double own_part(int point, const kernels::LineOfU& line) const override {
    const kernels::Primitive w = facing(point, line.trace);
    const double fall = dot(place(point).at - place(points().front()).at, {gas().force_x, gas().force_y});
    const double total_pressure = w.density * (w.temperature - 0.5 * w.ux * std::abs(w.ux) - fall);
    return -w.density * w.ux - 0.5 * total_pressure * slowness_;
  }

 private:
  // Of sound. It must be the same for all points.
  double slowness_ = 1 / std::sqrt(setup().gas.gamma() * setup().values_at(place(points().front()), 0).gas.temperature);
};

}  // namespace rarefy
