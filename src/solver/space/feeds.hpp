// A mass flow spreads over its boundary as it would from a chamber behind it: so that the total pressure is even.
// But no gas circulates through that chamber, as it would wherever a corner or a hot spot disturbs a slow feed.
#pragma once

#include "solver/space/coupling.hpp"

namespace rarefy {

class FeedCoupling : public Coupling {
 public:
  using Coupling::Coupling;

  [[nodiscard]] double own_part(int point, const kernels::LineOfU& line) const override {
    return part(point, line, given_.mass_flow / area());
  }

  void set_levels(const Lines& lines, bool is_marching, std::vector<double>& levels) const override {
    if (!is_marching) return Coupling::set_levels(lines, is_marching, levels);
    const double mean_flux = mean_of([&](int point) { return flux(facing(point, lines[point].trace)); });
    const double mean = mean_of([&](int point) { return levels[point] = part(point, lines[point], mean_flux); });
    for (const int point : points()) levels[point] -= mean;
  }

 private:
  static double flux(const kernels::Primitive& w) { return -w.density * w.ux; }

  // A flux from 0 to 2.5 times the mean, as it is. Beyond that it levels off smoothly, and so meets the impedance of
  // sound.
  static double bounded(double flux, double mean) {
    const double held = std::clamp(flux, std::min(0.0, 2.5 * mean), std::max(0.0, 2.5 * mean));
    const double margin = 0.25 * std::abs(mean);
    return flux == held ? flux : held + margin * (flux - held) / (margin + std::abs(flux - held));
  }

  // Each point goes on with the mass flux that it has, less where the total pressure is high.
  [[nodiscard]] double part(int point, const kernels::LineOfU& line, double mean_flux) const {
    const kernels::Primitive w = facing(point, line.trace);
    const double fall = dot(place(point).at - place(points().front()).at, {gas().force_x, gas().force_y});
    const double total_pressure = w.density * (w.temperature - 0.5 * w.ux * std::abs(w.ux) - fall);
    return bounded(flux(w), mean_flux) - 0.5 * total_pressure * slowness_;
  }

  BoundaryValues given_ = setup().values_at(place(points().front()), 0);
  double slowness_ = 1 / std::sqrt(setup().gas.gamma() * given_.gas.temperature);  // of sound: the same for all points
};

}  // namespace rarefy
