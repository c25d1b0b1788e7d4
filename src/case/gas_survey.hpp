// What the choice of a velocity grid needs to know of many samples of gas, gathered without holding them.
#pragma once

#include <array>
#include <map>
#include <vector>

#include "model/problem.hpp"

namespace rarefy {

struct GasSample {
  Point at;
  GasState state;
};

// Whether their Maxwellians differ at most by a factor.
inline bool has_same_shape(const GasState& a, const GasState& b) {
  return a.velocity_x == b.velocity_x && a.velocity_y == b.velocity_y && a.temperature == b.temperature;
}

class GasSurvey {
 public:
  // Samples on one line of nodes must come in their order along it.
  void add(const Problem& problem, const GasSample& sample);

  // The states in which some quantity is least or greatest, in their order along an axis, and turned so that it is x.
  [[nodiscard]] std::vector<GasState> extreme_states(int axis) const;

  // The largest wavenumber that matters: the steepest relative slope, over the whole variation.
  [[nodiscard]] double steepest_wavenumber(int axis) const { return 2 * axes_.at(axis).slope / variation_; }

  [[nodiscard]] double longest_relaxation() const { return longest_relaxation_; }
  [[nodiscard]] double least_thermal_speed() const { return least_thermal_speed_; }
  [[nodiscard]] double reach() const { return reach_; }  // of a box that holds every sample

 private:
  static constexpr size_t measures = 5;

  struct Extreme {
    double value;
    std::pair<double, size_t> order;
    GasState state;
  };
  struct Axis {
    std::array<Extreme, 2 * measures> extremes{};
    std::map<double, GasSample> last_on_line;
    double slope = 0;
  };

  std::array<Axis, 2> axes_{};
  size_t count_ = 0;
  GasState first_;
  double variation_ = 1e-9, longest_relaxation_ = 0, least_thermal_speed_ = INFINITY, reach_ = 0;
};

}  // namespace rarefy
