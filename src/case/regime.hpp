// What a case's Knudsen number says of the equations and the boundaries that it has chosen.
#pragma once

#include "case/gas_survey.hpp"
#include "case/sections.hpp"

namespace rarefy {

// Warns of boundaries that will not do what they seem to, and tells the case what an estimate of its cost needs.
void judge_regime(Settings& settings, const Setup& setup, const GasSurvey& gas, Case& result);

}  // namespace rarefy
