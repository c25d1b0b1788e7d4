// The user's own names under [parameters]: where formulas mention them, and the order in which to evaluate them.
#pragma once

#include <string>
#include <vector>

#include "settings/entries.hpp"
#include "settings/formula.hpp"

namespace rarefy {

inline const std::string parameter_prefix = "parameters.";

// The parameters that a value names.
std::vector<std::string> mentions_in(const Scalar& value, const Parameters& declared);

struct ParameterOrder {
  std::vector<std::string> names;   // each after those that it uses
  std::vector<std::string> circle;  // if some cannot be ordered: a uses b ... uses a
};

ParameterOrder order_parameters(const Entries& entries, const Parameters& declared);

}  // namespace rarefy
