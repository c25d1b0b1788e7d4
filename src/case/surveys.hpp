// All the gas that a case starts with, or lets in at any time.
#pragma once

#include "case/boundary_sampling.hpp"
#include "case/sampling.hpp"
#include "case/velocity_choice.hpp"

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
Surveys survey_case(Settings& settings, const Sampling& sampling, const BoundarySampling& boundaries, Setup& setup,
                    Case& result);

}  // namespace rarefy
