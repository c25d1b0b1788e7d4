#include "survey/gas_survey.hpp"

#include <algorithm>
#include <cstring>
#include <map>

#include "grid/velocity_grid.hpp"

namespace rarefy {

double relative_distance(const GasState& a, const GasState& b) {
  if (a.density == b.density && has_same_shape(a, b)) return 0;
  return std::max({std::abs(std::log(a.density / b.density)), std::abs(std::log(a.temperature / b.temperature)),
                   magnitude(a.velocity() - b.velocity()) / std::sqrt(b.temperature)});
}

void GasSurvey::add(const Problem& problem, const GasSample& sample) {
  const double sigma = std::sqrt(sample.state.temperature);
  const GasState on_grid = along_grid(sample.state, problem.velocity);
  Extreme* extreme = extremes_.data();
  for (int axis = 0; axis < problem.axes(); ++axis) {
    const GasState state = swapped_with_x(on_grid, axis);
    for (const double measure : {state.density * state.temperature, sigma, state.velocity_x, state.velocity_y,
                                 std::abs(state.velocity_x) + 5 * sigma}) {
      for (const double value : {measure, -measure}) {
        if (extreme->yields_to(value, sample.number)) *extreme = {value, sample.number, sample.at[axis], state};
        ++extreme;
      }
    }
  }
  most_.variation = std::max(most_.variation, relative_distance(sample.state, reference_));
  const double relaxation = problem.gas.relaxation_time(problem.gas.knudsen(sample.at), sample.state);
  most_.relaxation = std::max(most_.relaxation, relaxation);
  most_.free_path = std::max(most_.free_path, relaxation * sigma);
  most_.negated_free_path = std::max(most_.negated_free_path, -relaxation * sigma);
  most_.density = std::max(most_.density, sample.state.density);
  most_.negated_density = std::max(most_.negated_density, -sample.state.density);
  most_.negated_thermal_speed = std::max(most_.negated_thermal_speed, -sigma);
  most_.reach = std::max(most_.reach, drift(on_grid, problem.axes()) + thermal_speeds_in_box * sigma);
}

void GasSurvey::add_step(std::optional<int> axis, const GasSample& from, const GasSample& to) {
  const double step = magnitude(to.at - from.at);
  const double slope = step > 0 ? relative_distance(to.state, from.state) / step : 0;
  for (int along = axis.value_or(0); along <= axis.value_or(max_axes - 1); ++along)
    most_.slope[along] = std::max(most_.slope[along], slope);
}

void GasSurvey::gather(const Ranks& ranks) {
  most_ = ranks.max(most_);
  const std::string own(reinterpret_cast<const char*>(extremes_.data()), sizeof extremes_);
  for (int rank = 0; rank < ranks.size(); ++rank) {
    decltype(extremes_) theirs;
    std::memcpy(static_cast<void*>(theirs.data()), ranks.broadcast(own, rank).data(), sizeof theirs);
    for (size_t i = 0; i < theirs.size(); ++i) {
      if (extremes_[i].yields_to(theirs[i].value, theirs[i].number)) extremes_[i] = theirs[i];
    }
  }
}

std::vector<GasState> GasSurvey::extreme_states(int axis) const {
  std::map<std::pair<double, double>, GasState> in_order;
  for (size_t i = 0; i < 2 * measures; ++i) {
    const Extreme& extreme = extremes_.at(2 * measures * axis + i);
    if (extreme.value > -HUGE_VAL) in_order[{extreme.position, extreme.number}] = extreme.state;
  }
  std::vector<GasState> states;
  states.reserve(in_order.size());
  for (const auto& entry : in_order) states.push_back(entry.second);
  return states;
}

}  // namespace rarefy
