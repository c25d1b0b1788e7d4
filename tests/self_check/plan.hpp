// The runs of a self-check, from plan.toml.
#pragma once

#include <string>
#include <vector>

#include "base/errors.hpp"
#include "output/files.hpp"

namespace rarefy::self_check {

struct PlannedRun {
  std::string name, example;
  std::vector<std::string> overrides;
  double tolerance = 0;

  // It writes into `output`.
  [[nodiscard]] std::vector<std::string> command(const Path& program, const Path& examples, const Path& output) const;
};

struct Plan {
  std::vector<PlannedRun> answers, sanitized;
};

Plan read_plan(const Path& file);

// For a file of the package.
FileError damaged(const Path& file, const std::exception& cause);

}  // namespace rarefy::self_check
