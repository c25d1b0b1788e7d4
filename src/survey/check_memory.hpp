// Estimates the memory that a run would need on the host and on a GPU, before any of it is taken.
#pragma once

#include "model/forecast.hpp"
#include "model/gpu.hpp"
#include "settings/settings.hpp"

namespace rarefy {

// Enters in the forecast what a run needs with `points` velocities along each axis. Complains if the ranks have less.
// Until the velocity grid is chosen, that is only a lower bound, and the problem need not have its mesh.
void check_memory(Settings& settings, const Problem& problem, const std::optional<Gpu>& gpu, double elements,
                  double points, bool is_grid_chosen, Forecast& forecast);

}  // namespace rarefy
