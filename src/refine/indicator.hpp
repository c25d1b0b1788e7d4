// Tells where on its mesh an answer is poorly resolved, as far as that bears on the loads that miss.
#pragma once

#include "refine/estimate.hpp"

namespace rarefy {

struct Indicator {
  std::vector<double> shares;  // (element, axis): of the error, which halving it along that axis would mostly remove
  double decay = 0;            // of the gas's expansion from one degree to the next, as a mean by those shares
  double rarefaction = 0;      // the width of the elements in free paths, as a geometric mean by those shares
  Point worst;                 // the middle of the element with the greatest
};

// `weights` (reading) say how badly each load misses, and `on_faces` is Estimator's.
Indicator indicate(const Answer& answer, const std::vector<double>& weights,
                   const std::vector<std::vector<double>>& on_faces);

}  // namespace rarefy
