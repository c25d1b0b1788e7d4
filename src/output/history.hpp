// history.csv: a row for each check of the state.
#pragma once

#include <fstream>

#include "model/results.hpp"
#include "output/files.hpp"

namespace rarefy {

// With _ for each comma and quote.
std::string csv_word(std::string name);

class History {
 public:
  // Keeps an existing file's whole rows up to `last_step`, and drops the rest. `loads` name the last columns.
  History(Path path, bool tangential, const std::vector<BoundaryLoad>& loads, std::int64_t last_step);

  // Each row is flushed, so the file can be followed during the run, and is never behind a frame.
  void append(const Progress& progress, const Diagnostics& diagnostics, const std::vector<BoundaryLoad>& loads);

 private:
  Path path_;
  bool tangential_;
  std::ofstream file_;
};

}  // namespace rarefy
