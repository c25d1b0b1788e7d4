#include "self_check/answers.hpp"

#include <fmt/format.h>

#include <cmath>
#include <fstream>

#include "output/folder.hpp"
#include "output/frame.hpp"

namespace rarefy::self_check {
namespace {

using nlohmann::json;

// The components of a vector or a tensor are one quantity, so one that vanishes is not held to its own round-off.
std::string quantity_of(const std::string& name) {
  const size_t last = name.rfind('_');
  const bool is_component = last != std::string::npos && name.find_first_not_of("xyz", last + 1) == std::string::npos;
  return is_component ? name.substr(0, last) : name;
}

}  // namespace

json answer_in(const Path& folder) {
  const json summary = json::parse(std::ifstream(folder / "summary.json"));
  json values;
  for (const NodalField& field : read_frame(list_frames(folder).rbegin()->second).snapshot.fields) {
    if (field.name == "x" || field.name == "y" || field.name == "weight" || field.name == "knudsen") continue;
    for (const double value : field.values) values[quantity_of(field.name)].push_back(value);
  }
  for (const json& loads : summary["boundaries"]) {
    for (const char* load : {"force_x", "force_y", "heat"}) values[quantity_of(load)].push_back(loads[load]);
    for (const char* load : {"mass_flow", "impingement"}) values["mass_flow"].push_back(loads[load]);
  }
  const bool sweeps = summary.contains("sweeps");
  return {{"values", values},
          {"work", fmt::format("{} {}", summary[sweeps ? "sweeps" : "steps"].get<int>(), sweeps ? "sweeps" : "steps")}};
}

Difference largest_difference(const json& found, const json& expected) {
  if (expected.at("values").empty()) return {HUGE_VAL, "the stored answer"};
  Difference largest;
  for (const auto& entry : expected.at("values").items()) {
    const std::vector<double> right = entry.value();
    const std::vector<double> own = found.at("values").value(entry.key(), std::vector<double>());
    if (own.size() != right.size()) return {HUGE_VAL, entry.key()};
    double size = 0;
    double distance = 0;
    for (size_t i = 0; i < right.size(); ++i) {
      if (!std::isfinite(own[i])) return {HUGE_VAL, entry.key()};
      size = std::max(size, std::abs(right[i]));
      distance = std::max(distance, std::abs(own[i] - right[i]));
    }
    if (distance > largest.share * size) largest = {distance / size, entry.key()};
  }
  return largest;
}

}  // namespace rarefy::self_check
