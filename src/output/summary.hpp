// summary.json: how a run ended, and what it cost.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/ranks.hpp"
#include "model/accuracy.hpp"
#include "model/results.hpp"
#include "output/files.hpp"

namespace rarefy {

struct Summary {
  std::string status;  // "done", "stopped" or "failed"
  std::string version;
  std::string backend;
  int threads = 1;
  Progress progress;
  std::int64_t unknowns = 0;
  std::int64_t timed_stages = 0;  // since the start or the last resume, as is the next
  double solver_seconds = 0;
  std::optional<SteadyOutcome> steady;
  WallLoads walls;
  std::vector<std::string> warnings;
  int ranks = 1;
  // These two are the largest of any rank.
  Ranks::Traffic sent{};  // since the start or the last resume
  std::int64_t peak_host_bytes = 0;
  std::vector<BoundaryLoad> boundaries{};
  std::vector<LoadError> errors{};  // of a steady run that estimates them
  int refinements = 0;
};

void write_summary(const Path& path, const Summary& summary);

}  // namespace rarefy
