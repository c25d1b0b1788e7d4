#include "output/history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

namespace rarefy {
namespace {

std::string header(int momenta, const std::vector<BoundaryLoad>& loads) {
  std::string text = "step,time,step_size";
  for (const char* prefix : {"", "eps_mg_"}) {
    text += fmt::format(",{}mass", prefix);
    for (int axis = 0; axis < momenta; ++axis) text += fmt::format(",{}momentum_{}", prefix, axis_names[axis]);
    text += fmt::format(",{}energy", prefix);
  }
  for (const BoundaryLoad& load : loads) {
    for (const auto& column : load.by_name()) text += fmt::format(",{}_{}", csv_word(load.name), column.first);
  }
  return text;
}

}  // namespace

std::string csv_word(std::string name) {
  std::replace_if(
      name.begin(), name.end(), [](char c) { return c == ',' || c == '"'; }, '_');
  return name;
}

History::History(Path path, int momenta, const std::vector<BoundaryLoad>& loads, std::int64_t last_step, bool is_steady)
    : path_(std::move(path)), momenta_(momenta), has_residual_(is_steady) {
  std::ifstream old(path_, std::ios::binary);
  std::string line;
  std::getline(old, line);
  has_residual_ |= last_step >= 0 && line.substr(line.rfind(',') + 1) == "residual";
  std::string kept = header(momenta, loads) + (has_residual_ ? ",residual\n" : "\n");
  const auto commas = std::count(kept.begin(), kept.end(), ',');
  while (std::getline(old, line) && !old.eof() && std::strtoll(line.c_str(), nullptr, 10) <= last_step) {
    // The rows of an earlier release have no loads, and those of a march no residual.
    for (auto held = std::count(line.begin(), line.end(), ','); held < commas; ++held) line += ",nan";
    kept += line + "\n";
  }
  write_text(path_, kept);
  file_.open(path_, std::ios::binary | std::ios::app);
}

void History::append(const Progress& progress, const Diagnostics& diagnostics, const std::vector<BoundaryLoad>& loads,
                     double residual) {
  std::string row = fmt::format("{},{},{}", progress.steps, progress.time, progress.step_size);
  for (const Invariants& values : {diagnostics.totals, diagnostics.deviation_moments}) {
    for (size_t i = 0; i < values.size(); ++i) {
      if (static_cast<int>(i) <= momenta_ || i + 1 == values.size()) row += fmt::format(",{}", values[i]);
    }
  }
  for (const BoundaryLoad& load : loads) {
    for (const auto& column : load.by_name()) row += fmt::format(",{}", column.second);
  }
  if (has_residual_) row += fmt::format(",{}", residual);
  if (!(file_ << row << '\n' << std::flush)) fail_to_write(path_);
}

}  // namespace rarefy
