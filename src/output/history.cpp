#include "output/history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

namespace rarefy {
namespace {

constexpr size_t along_y = 2;

std::string header(bool tangential, const std::vector<BoundaryLoad>& loads) {
  std::string text = "step,time,step_size";
  for (const char* prefix : {"", "eps_mg_"}) {
    text += fmt::format(",{0}mass,{0}momentum_x{1},{0}energy", prefix,
                        tangential ? fmt::format(",{}momentum_y", prefix) : "");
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

History::History(Path path, bool tangential, const std::vector<BoundaryLoad>& loads, std::int64_t last_step,
                 bool is_steady)
    : path_(std::move(path)), tangential_(tangential), has_residual_(is_steady) {
  std::ifstream old(path_, std::ios::binary);
  std::string line;
  std::getline(old, line);
  has_residual_ |= last_step >= 0 && line.substr(line.rfind(',') + 1) == "residual";
  std::string kept = header(tangential, loads) + (has_residual_ ? ",residual\n" : "\n");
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
      if (i != along_y || tangential_) row += fmt::format(",{}", values[i]);
    }
  }
  for (const BoundaryLoad& load : loads) {
    for (const auto& column : load.by_name()) row += fmt::format(",{}", column.second);
  }
  if (has_residual_) row += fmt::format(",{}", residual);
  if (!(file_ << row << '\n' << std::flush)) fail_to_write(path_);
}

}  // namespace rarefy
