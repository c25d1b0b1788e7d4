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
  // Keeps an existing file's whole rows up to `last_step`, and drops the rest. `loads` name the columns after
  // the totals. A last one has the residual, if this run or the one that it resumes seeks a steady state.
  History(Path path, int momenta, const std::vector<BoundaryLoad>& loads, std::int64_t last_step, bool is_steady);

  // Each row is flushed, so the file can be followed during the run, and is never behind a frame.
  void append(const Progress& progress, const Diagnostics& diagnostics, const std::vector<BoundaryLoad>& loads,
              double residual);

 private:
  Path path_;
  int momenta_;  // the components that the gas has
  bool has_residual_;
  std::ofstream file_;
};

}  // namespace rarefy
