// Chooses a velocity grid from the case. The choice does not depend on the end time, so a run can be extended.
#pragma once

#include <vector>

#include "settings/settings.hpp"
#include "survey/gas_survey.hpp"

namespace rarefy {

struct VelocityNeeds {
  double reach;    // of the box
  double spacing;  // of a uniform grid
  std::vector<GasState> extremes;
  // What the flow may make of them, as far as a half-range grid must hold it. A miss counts by the density given here.
  std::vector<GasState> later{};
  std::vector<GasState> across{};  // of both, those along y, turned so that it is x
  double ripples_across = 0;       // about an axis: the points to a unit of speed that free flight asks for
};

VelocityNeeds velocity_needs(const Problem& problem, const GasSurvey& initial, const GasSurvey& walls);

// For a steady flow off a grid. No start-up shock heats it, so its energy bounds its states.
VelocityNeeds steady_velocity_needs(const Problem& problem, const GasSurvey& initial, const GasSurvey& walls);

// The fewest points, along each axis that meet these needs in this box and rule, rounded up for SIMD packs.
int points_for(const VelocityNeeds& needs, const VelocitySettings& velocity, int axes);

// About an axis: these settings with the fewest speeds and angles that meet the needs.
VelocitySettings rays_for(const VelocityNeeds& needs, VelocitySettings velocity);

// Widens and refines a grid until it holds these gases well, or until it would cost too much. A miss counts by the
// density given.
void refine_for(const std::vector<GasState>& gases, Problem& problem);

// What a formula for f looks like in velocity, found without a grid.
struct DistributionSurvey {
  std::vector<GasSample> moments;
  double reach = 0;    // beyond which f is negligible
  double spacing = 0;  // that sums it to 1e-7
};

// Complains if f is negative, not finite, or has no density.
DistributionSurvey survey_distribution(Settings& settings, const Problem& problem);

}  // namespace rarefy
