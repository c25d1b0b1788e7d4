// A run to time.end.
#pragma once

#include "run/journal.hpp"

namespace rarefy {

// `refinement` is that of the steady run that it goes on from, if that has refined its case.
Summary march(const Case& of, Simulation& simulation, const std::optional<RefinementRecord>& refinement,
              Journal& journal);

}  // namespace rarefy
