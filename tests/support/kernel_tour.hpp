// Small problems that launch, between them, every kernel of the solver. The race check fails if they miss one.
#pragma once

#include <functional>

#include "support/cases.hpp"

namespace rarefy::test {

using Work = std::function<void(Simulation&)>;

// `tolerance` is what another order of sums may change in the state that the work leaves.
using Visit = std::function<void(const Problem&, const Work&, const Ranks&, double tolerance)>;

void tour_every_kernel(const Visit& visit);

}  // namespace rarefy::test
