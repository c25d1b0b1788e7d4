// The user's own names under [parameters]: where formulas mention them, and the order in which to evaluate them.
#pragma once

#include <string>
#include <vector>

#include "case/entries.hpp"
#include "case/formula.hpp"

namespace rarefy {

inline const std::string parameter_prefix = "parameters.";

// A name in a formula, and the parameter that it stands for. They differ in letter case at most.
struct Mention {
  std::string written, declared;
};

std::vector<Mention> mentions_in(const Scalar& value, const Parameters& declared);

struct ParameterOrder {
  std::vector<std::string> names;   // each after those that it uses
  std::vector<std::string> circle;  // if some cannot be ordered: a uses b ... uses a
};

ParameterOrder order_parameters(const Entries& entries, const Parameters& declared);

}  // namespace rarefy
