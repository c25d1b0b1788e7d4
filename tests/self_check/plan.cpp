#include "self_check/plan.hpp"

#include <toml++/toml.h>

#include <set>

namespace rarefy::self_check {
namespace {

using Entry = toml::node_view<const toml::node>;

std::vector<Entry> items(const Entry& list) {
  std::vector<Entry> all;
  for (size_t i = 0; list[i]; ++i) all.push_back(list[i]);
  return all;
}

PlannedRun planned(const Entry& entry) {
  const auto example = entry["example"].value<std::string>().value();
  PlannedRun run{entry["name"].value_or(example), example, {}};
  for (const Entry& setting : items(entry["set"])) run.overrides.push_back(setting.value<std::string>().value());
  return run;
}

}  // namespace

std::vector<std::string> PlannedRun::command(const Path& program, const Path& examples, const Path& output) const {
  std::vector<std::string> words{program, "run", examples / (example + ".toml"), "--output", output};
  words.emplace_back("--set=scheme.accuracy=0");  // or round-off might decide which mesh a backend ends with
  for (const std::string& setting : overrides) words.push_back("--set=" + setting);
  return words;
}

FileError damaged(const Path& file, const std::exception& cause) {
  return FileError{file.string() + " is missing or damaged (" + cause.what() + "). Unpack the archive again"};
}

Plan read_plan(const Path& file) try {
  const toml::table table = toml::parse_file(file.string());
  Plan plan;
  std::set<std::string> names;  // each has a file for its answer
  for (const Entry& entry : items(table["answers"])) {
    if (const std::string name = planned(entry).name; !names.insert(name).second)
      throw std::runtime_error("two runs are named " + name);
    const bool is_steady = entry["is_steady"].value_or(false);
    for (const std::string precision : {"double", "mixed"}) {
      PlannedRun& run = plan.answers.emplace_back(planned(entry));
      run.name += "-" + precision;
      run.overrides.push_back("scheme.precision=" + precision);
      if (is_steady) run.overrides.push_back(table[precision]["steady"].value<std::string>().value());
      run.tolerance = table[precision]["tolerance"][is_steady ? "steady" : "marched"].value<double>().value();
    }
  }
  for (const Entry& entry : items(table["sanitized"])) plan.sanitized.push_back(planned(entry));
  if (plan.answers.empty() || plan.sanitized.empty()) throw std::runtime_error("it lists no runs");
  return plan;
} catch (const std::exception& error) {
  throw damaged(file, error);
}

}  // namespace rarefy::self_check
