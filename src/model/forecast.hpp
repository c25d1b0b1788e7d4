// What a survey of a problem tells of its run, before that begins.
#pragma once

#include "model/problem.hpp"

namespace rarefy {

inline constexpr double most_bytes_of_steady_g = 256e6;  // that a frame holds by default

struct Forecast {
  double memory_bytes = 0;  // on the host, for all ranks together
  double memory_limit = 0;  // what those have
  double array_bytes = 0;   // in Views, for all ranks together. A GPU holds them apart from memory_bytes
  double device_bytes = 0;  // for each rank: its share of those, with scratch and stacks

  // The gas at the greatest pressure, its eps, and the width of a square element that would have the same step.
  struct Typical {
    GasState gas;
    double knudsen = 1, width = 1;
  } typical{};
  bool is_near_continuum = false;  // it is kinetic, and the Navier-Stokes equations would give the same answer
  bool has_own_grid = false;       // the case leaves all of the velocity grid open
};

}  // namespace rarefy
