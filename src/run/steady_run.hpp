// A run to a steady state: it solves, estimates the errors of the loads, and refines until those are small.
#pragma once

#include "run/journal.hpp"

namespace rarefy {

// The simulation is that of the case, and makes room for finer ones. `record` is that of a run that resumes.
Summary run_steady(const CaseSource& source, const Case& of, std::optional<Simulation>& simulation,
                   RefinementRecord record, Journal& journal);

}  // namespace rarefy
