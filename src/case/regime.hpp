// What a case's Knudsen number says of the equations and the boundaries that it has chosen.
#pragma once

#include "case/surveys.hpp"

namespace rarefy {

// Whether it is kinetic, and the Navier-Stokes equations would give the same answer.
bool is_near_continuum(const Setup& setup, const Surveys& surveys);

// Warns of fixed boundaries that are asked to hold different pressures in a dense gas.
void warn_of_throttling(Settings& settings, const Setup& setup, const GasSurvey& gas, double end);

// Warns of a steady line in which nothing holds a dense gas back.
void warn_of_choked_line(Settings& settings, const Setup& setup, const GasSurvey& gas);

// Warns of steady Euler flow in a plane that only a static pressure feeds.
void warn_of_open_profile(Settings& settings, const Setup& setup);

}  // namespace rarefy
