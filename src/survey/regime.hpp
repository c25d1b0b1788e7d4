// What a case's Knudsen number says of the equations and the boundaries that it has chosen.
#pragma once

#include "mesh/sizes.hpp"
#include "model/forecast.hpp"
#include "settings/settings.hpp"
#include "survey/gas_survey.hpp"

namespace rarefy {

// Warns of boundaries that will not do what they seem to, and forecasts what an estimate of its cost needs.
void judge_regime(Settings& settings, const Problem& problem, const MeshSizes& sizes, const GasSurvey& gas, double end,
                  Forecast& forecast);

}  // namespace rarefy
