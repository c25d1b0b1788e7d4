// The short benchmark: stages and sweeps as a share of this machine's bandwidth, and whole steady searches.
#pragma once

#include "output/files.hpp"
#include "stage.hpp"

namespace rarefy {

// The machine and the build.
Json describe_build();

// Prints each result, and writes the file anew with it. False if the two precisions disagree on an answer.
bool run_short_benchmark(const Path& file);

}  // namespace rarefy
