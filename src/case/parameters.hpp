// The user's own names under [parameters]: the order in which to evaluate them, and which of them do nothing.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "case/entries.hpp"

namespace rarefy {

inline const std::string parameter_prefix = "parameters.";

// The parameters that a case declares, by name.
using DeclaredNames = std::set<std::string>;

// A name in a formula, and the parameter that it stands for. They differ in letter case at most.
struct Mention {
  std::string written, declared;
};

std::vector<Mention> mentions_in(const Scalar& value, const DeclaredNames& declared);

struct ParameterOrder {
  std::vector<std::string> names;   // each after those that it uses
  std::vector<std::string> circle;  // if some cannot be ordered: a uses b ... uses a
};

ParameterOrder order_parameters(const Entries& entries, const DeclaredNames& declared);

}  // namespace rarefy
