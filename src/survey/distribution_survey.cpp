#include <fmt/format.h>

#include <cmath>

#include "grid/velocity_grid.hpp"
#include "survey/velocity_choice.hpp"

namespace rarefy {
namespace {

// The speed beyond which f is under 1e-8 of its peak, by a search over 18 decades. 0 if f is nowhere positive.
double support(const OfSpeed& f) {
  constexpr double growth = 1.03;
  double peak = 0;
  double reach = 0;
  for (int i = 0; i < 1400; ++i) {
    const double speed = 1e-9 * std::pow(growth, i);
    const double value = std::fmax(f(speed), f(-speed));
    peak = std::fmax(peak, value);
    if (value > 1e-8 * peak) reach = growth * speed;
  }
  return reach;
}

}  // namespace

DistributionSurvey survey_distribution(Settings& settings, const Problem& problem) {
  constexpr size_t most_samples = 48;
  constexpr int fine_points = 2048;
  const MeshNodes nodes = problem.nodal().all_nodes();
  DistributionSurvey survey;
  survey.spacing = std::numeric_limits<double>::max();

  for (size_t i = 0; i < nodes.size(); i += nodes.size() / most_samples + 1) {
    const double x = nodes[i].x;
    const OfSpeed f = [&](double v) { return problem.initial.distribution(x, v); };
    const double reach = support(f);
    const GasState state = VelocityGrid({reach, fine_points}).state_of(f);
    if (!(state.density > 0 && state.temperature > 0 && std::isfinite(state.density + state.temperature) &&
          reach < 1e8)) {
      settings.complain("initial.distribution",
                        fmt::format("at x = {:.6g} it has no positive, finite density and temperature. "
                                    "It must be positive, and fall to zero at large |v|",
                                    x));
      break;
    }
    survey.moments.push_back({{x}, state, static_cast<double>(i)});
    survey.reach = std::max(survey.reach, reach);
    // Two grids in a row must agree, as one may by chance.
    int points = 16;
    const auto agrees = [&](int count) {
      return std::abs(VelocityGrid({reach, count}).state_of(f).density / state.density - 1) < 1e-7;
    };
    while (points < fine_points / 4 && !(agrees(points) && agrees(points + 1))) points += points / 4;
    survey.spacing = std::min(survey.spacing, 2 * reach / points);
  }
  return survey;
}

}  // namespace rarefy
