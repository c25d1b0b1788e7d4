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

double largest_of(const std::vector<double>& values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

// Some quantities vanish but for round-off, as the stress of a gas with one velocity does, or the force on a ring. So
// each counts as at least a hundredth of what the greatest pressure and the speed of sound would make.
json least_sizes(const json& values, double area) {
  const double pressure = largest_of(values["pressure"]);
  const double sound = std::sqrt(pressure / largest_of(values["density"]));
  return {{"velocity", sound / 100},
          {"stress", pressure / 100},
          {"heat_flux", pressure * sound / 100},
          {"force", pressure * area / 100},
          {"heat", pressure * sound * area / 100}};
}

}  // namespace

json answer_in(const Path& folder) {
  const json summary = json::parse(std::ifstream(folder / "summary.json"));
  json values;
  for (const NodalField& field : read_frame(list_frames(folder).rbegin()->second).snapshot.fields) {
    if (field.name == "x" || field.name == "y" || field.name == "weight" || field.name == "knudsen") continue;
    for (const double value : field.values) values[quantity_of(field.name)].push_back(value);
  }
  double least_area = HUGE_VAL;
  for (const json& loads : summary["boundaries"]) {
    if (loads["area"] > 0) least_area = std::min<double>(least_area, loads["area"]);
    for (const char* load : {"force_x", "force_y", "heat"}) values[quantity_of(load)].push_back(loads[load]);
    for (const char* load : {"mass_flow", "impingement"}) values["mass_flow"].push_back(loads[load]);
  }
  const bool sweeps = summary.contains("sweeps");
  return {{"values", values},
          {"least_sizes", least_sizes(values, std::isfinite(least_area) ? least_area : 0)},
          {"work", fmt::format("{} {}", summary[sweeps ? "sweeps" : "steps"].get<int>(), sweeps ? "sweeps" : "steps")}};
}

Difference largest_difference(const json& found, const json& expected) {
  if (expected.at("values").empty()) return {HUGE_VAL, "the stored answer"};
  Difference largest;
  for (const auto& entry : expected.at("values").items()) {
    const std::vector<double> right = entry.value();
    const std::vector<double> own = found.at("values").value(entry.key(), std::vector<double>());
    if (own.size() != right.size()) return {HUGE_VAL, entry.key()};
    const double size = std::max(largest_of(right), expected.at("least_sizes").value(entry.key(), 0.0));
    double distance = 0;
    for (size_t i = 0; i < right.size(); ++i) {
      if (!std::isfinite(own[i])) return {HUGE_VAL, entry.key()};
      distance = std::max(distance, std::abs(own[i] - right[i]));
    }
    if (distance > largest.share * size) largest = {distance / size, entry.key()};
  }
  return largest;
}

}  // namespace rarefy::self_check
