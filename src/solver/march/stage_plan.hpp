// Arranges a tableau so that a step moves as little memory as it can.
// The stage equations eliminate the implicit terms, which leaves each stage a sum of earlier g and explicit terms.
// Each stage then adds its share to the partial sums of those to come. ARS(4,4,3) needs five arrays of the size of g,
// and the first, the start of the step, stays untouched for a retry.
#pragma once

#include <vector>

#include "kernels/stage/stage_sums.hpp"
#include "solver/march/tableau.hpp"

namespace rarefy {

struct PlannedStage {
  kernels::StageSums sums;
  int previous, result;  // these four are indices of arrays
  int input[kernels::max_carried], output[kernels::max_carried];
};

struct StagePlan {
  std::vector<PlannedStage> stages;
  int arrays = 1;
};

struct PlanOptions {
  bool for_floats = false;        // whose rounded weights must still add up to 1, or g would drift at each step
  bool has_result_apart = false;  // from the inputs, for a kernel that uses its rows before it has read them
};

// Without `implicit`, the plan is that of the explicit tableau alone.
StagePlan plan_stages(const Tableau& tableau, bool implicit, const PlanOptions& options = {});

}  // namespace rarefy
