// What a run will cost on this machine. It is timed on a small box of the same gas, scheme and velocity grid.
#pragma once

#include <optional>
#include <string>

#include "case/case.hpp"

namespace rarefy {

// For one step, or for the whole search of a gentle steady flow.
double estimated_seconds(const Case& of);

// Says so, with the saving, if the Navier-Stokes equations would give the same answer sooner.
std::optional<std::string> continuum_note(const Case& of);

// Whether its kernels run on a GPU, or in that form on a CPU.
bool has_gpu_form(const Case& of);
// What to tell the owner of a GPU, if the case could be in mixed precision and is not.
std::optional<std::string> precision_note(const Case& of);

// As in "6 min".
std::string describe_duration(double seconds);

}  // namespace rarefy
