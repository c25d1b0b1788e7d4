#include "case/gas_survey.hpp"

#include <algorithm>

#include "grid/velocity_grid.hpp"

namespace rarefy {
namespace {

double relative_distance(const GasState& a, const GasState& b) {
  return std::max({std::abs(std::log(a.density / b.density)), std::abs(std::log(a.temperature / b.temperature)),
                   std::hypot(a.velocity_x - b.velocity_x, a.velocity_y - b.velocity_y) / std::sqrt(b.temperature)});
}

}  // namespace

void GasSurvey::add(const Problem& problem, const GasSample& sample) {
  const double sigma = std::sqrt(sample.state.temperature);
  if (count_ == 0) first_ = sample.state;
  for (int axis = 0; axis < problem.axes(); ++axis) {
    Axis& along = axes_.at(axis);
    GasState state = sample.state;
    if (axis == 1) std::swap(state.velocity_x, state.velocity_y);
    const std::array<double, measures> values{state.density * state.temperature, sigma, state.velocity_x,
                                              state.velocity_y, std::abs(state.velocity_x) + 5 * sigma};
    for (size_t i = 0; i < along.extremes.size(); ++i) {
      const double value = i % 2 == 0 ? values.at(i / 2) : -values.at(i / 2);
      if (count_ == 0 || value > along.extremes.at(i).value)
        along.extremes.at(i) = {value, {sample.at.along(axis), count_}, state};
    }
    GasSample& last = along.last_on_line.try_emplace(sample.at.along(1 - axis), sample).first->second;
    const double step = std::abs(sample.at.along(axis) - last.at.along(axis));
    if (step > 0) along.slope = std::max(along.slope, relative_distance(sample.state, last.state) / step);
    last = sample;
  }
  ++count_;
  const GasSettings& gas = problem.gas;
  variation_ = std::max(variation_, relative_distance(sample.state, first_));
  longest_relaxation_ =
      std::max(longest_relaxation_, gas.relaxation_time(value_at(gas.knudsen, sample.at), sample.state));
  least_thermal_speed_ = std::min(least_thermal_speed_, sigma);
  reach_ = std::max(reach_, drift(sample.state, problem.axes()) + thermal_speeds_in_box * sigma);
}

std::vector<GasState> GasSurvey::extreme_states(int axis) const {
  if (count_ == 0) return {};
  std::map<std::pair<double, size_t>, GasState> in_order;
  for (const Extreme& extreme : axes_.at(axis).extremes) in_order[extreme.order] = extreme.state;
  std::vector<GasState> states;
  states.reserve(in_order.size());
  for (const auto& entry : in_order) states.push_back(entry.second);
  return states;
}

}  // namespace rarefy
