// Forecasts the physics of a problem, whose keys have all been read. It complains and warns by those keys.
#pragma once

#include "mesh/sizes.hpp"
#include "model/forecast.hpp"
#include "model/gpu.hpp"
#include "settings/settings.hpp"

namespace rarefy {

struct RunPlan {
  double end;  // 0 for a steady state
  std::optional<Gpu> gpu;
  std::vector<GasState> missed_gases;  // by earlier choices of the velocity grid
};

// Checks the formulas' values on the mesh, chooses what the case leaves open of the velocity grid, and guards it.
void survey_problem(Settings& settings, const RunPlan& plan, const MeshSizes& sizes, Problem& problem,
                    Forecast& forecast);

}  // namespace rarefy
