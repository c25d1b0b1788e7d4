// All the gas that a case starts with, or lets in at any time.
#pragma once

#include "survey/boundary_sampling.hpp"
#include "survey/sampling.hpp"
#include "survey/velocity_choice.hpp"

namespace rarefy {

// On all ranks together.
struct Surveys {
  GasSurvey gas;    // the initial gas, and that of the openings
  GasSurvey walls;  // with an estimate of the temperature that a heat flux gives
  DistributionSurvey distribution;

  // Those of the first two, along any of so many axes.
  [[nodiscard]] std::vector<GasState> extreme_gases(int axes) const;
};

// Throws if a formula gives what is not physical. It also settles where the initial gas is read outside a boundary, and
// the trace of gas that stands for a vacuum.
Surveys survey_gases(Settings& settings, const Sampling& sampling, const BoundarySampling& boundaries, double end,
                     Problem& problem);

}  // namespace rarefy
