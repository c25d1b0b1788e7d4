// What a stage tells the host: running maxima over the nodes. They come back in one copy a step.
#pragma once

#include "base/point.hpp"

namespace rarefy::kernels {

// |u| + c, with the component of u along each axis.
struct Speeds {
  Point along;
};

struct Status {
  Speeds speeds;
  double longest_time;    // the relaxation time, tau
  double fastest_rate;    // 1 / tau
  double diffusion;       // tau T / h^2, summed over the axes
  double negative_share;  // of the pressure, held by negative f
  double failure;         // 1 + an element whose state is not finite and positive, else 0
};

}  // namespace rarefy::kernels
