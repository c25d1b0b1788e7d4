// Times the stages of a periodic wave, and each of their kernels.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "case/case.hpp"

namespace rarefy {

using Json = nlohmann::ordered_json;

// With at least so many unknowns.
Case wave_case(double unknowns, const std::vector<std::string>& overrides, bool is_curved);

// In ns for each unknown: the best stage, and the best launch of each kernel.
Json time_stage(const Case& of);

}  // namespace rarefy
