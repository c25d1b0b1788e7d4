// What the choice of a velocity grid needs to know of many samples of gas, gathered without holding them.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "base/ranks.hpp"
#include "model/boundary_values.hpp"

namespace rarefy {

struct GasSample {
  Point at;
  GasState state;
  double number = 0;  // settles ties, so that the order in which samples come does not matter
};

// Whether their Maxwellians differ at most by a factor.
inline bool has_same_shape(const GasState& a, const GasState& b) {
  return a.velocity_x == b.velocity_x && a.velocity_y == b.velocity_y && a.velocity_z == b.velocity_z &&
         a.temperature == b.temperature;
}

// With its velocities along x and along this axis exchanged.
inline GasState swapped_with_x(const GasState& gas, int axis) {
  return gas.moving_at(gas.velocity().with(axis, gas.velocity_x).with(0, gas.velocity()[axis]));
}

// The largest relative difference in density, temperature or velocity.
double relative_distance(const GasState& a, const GasState& b);

using SampleVisitor = std::function<void(const GasSample&)>;

class GasSurvey {
 public:
  GasSurvey() = default;
  // The variation of the gas is measured from this state.
  explicit GasSurvey(const GasState& reference) : reference_(reference) {}

  void add(const Problem& problem, const GasSample& sample);
  void add_vacuum() { most_.negated_density = 0; }
  // Between two neighbouring samples. Without an axis, it counts for all.
  void add_step(std::optional<int> axis, const GasSample& from, const GasSample& to);
  // Makes it the survey of all ranks.
  void gather(const Ranks& ranks);

  // The states in which some quantity is least or greatest, in their order along an axis of the velocity grid, and
  // turned so that it is x.
  [[nodiscard]] std::vector<GasState> extreme_states(int axis) const;

  // The largest wavenumber that matters: the steepest relative slope, over the whole variation.
  [[nodiscard]] double steepest_wavenumber(int axis) const { return 2 * most_.slope.at(axis) / most_.variation; }

  // These two are of density 0 if there were no samples.
  [[nodiscard]] GasState at_greatest_pressure() const { return extremes_[0].state; }
  [[nodiscard]] GasState at_least_pressure() const { return extremes_[1].state; }
  [[nodiscard]] double greatest_density() const { return most_.density; }
  [[nodiscard]] double least_density() const { return -most_.negated_density; }
  [[nodiscard]] double longest_free_path() const { return most_.free_path; }
  [[nodiscard]] double least_free_path() const { return -most_.negated_free_path; }
  [[nodiscard]] double steepest_slope() const { return *std::max_element(most_.slope.begin(), most_.slope.end()); }
  [[nodiscard]] double longest_relaxation() const { return most_.relaxation; }
  [[nodiscard]] double least_thermal_speed() const { return -most_.negated_thermal_speed; }
  [[nodiscard]] double reach() const { return most_.reach; }  // of a box that holds every sample

 private:
  static constexpr size_t measures = 5;

  struct Extreme {
    double value = -HUGE_VAL;
    double number = 0, position = 0;
    GasState state{0};

    [[nodiscard]] bool yields_to(double other_value, double other_number) const {
      return other_value > value || (other_value == value && other_number < number);
    }
  };
  struct Maxima {
    std::array<double, max_axes> slope{};
    double variation = 1e-9, relaxation = 0, negated_thermal_speed = -HUGE_VAL, reach = 0;
    double density = 0, negated_density = -HUGE_VAL, free_path = 0, negated_free_path = -HUGE_VAL;
  };

  GasState reference_;
  std::array<Extreme, 2 * max_axes * measures> extremes_{};  // (axis, measure, sign)
  Maxima most_;
};

}  // namespace rarefy
