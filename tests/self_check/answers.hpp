// What a run found, in a form that can be packed and compared.
#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "output/files.hpp"

namespace rarefy::self_check {

// Of the run in this folder: under "values", each field of its last frame and each kind of load; the
// "least_sizes" to measure their differences by; and its "work".
nlohmann::json answer_in(const Path& folder);

struct Difference {
  double share = 0;  // of the quantity's size. Infinite where a value is missing, or no number
  std::string quantity;
};

Difference largest_difference(const nlohmann::json& found, const nlohmann::json& expected);

}  // namespace rarefy::self_check
