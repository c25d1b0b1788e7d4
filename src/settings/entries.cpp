#include "settings/entries.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <toml++/toml.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "base/errors.hpp"
#include "settings/text.hpp"

namespace rarefy {
namespace {

Scalar to_scalar(const toml::node& node) {
  if (const auto* integer = node.as_integer()) return static_cast<double>(integer->get());
  if (const auto* number = node.as_floating_point()) return number->get();
  if (const auto* string = node.as_string()) return string->get();
  std::ostringstream other;  // true and false become words. No key takes the rest, so its own check refuses them
  node.visit([&](const auto& value) { other << value; });
  return other.str();
}

void flatten(const toml::node& node, const std::string& key, const std::string& name, bool is_boundary,
             Entries& entries) {
  if (const auto* table = node.as_table()) {
    for (const auto& [part, child] : *table)
      flatten(child, (key.empty() ? "" : key + ".") + std::string(part.str()), name, key == "boundary", entries);
    return;
  }
  Entry entry;
  entry.line = name.empty() ? 0 : static_cast<int>(node.source().begin.line);
  entry.origin = name.empty() ? "--set" : fmt::format("{}:{}", name, entry.line);
  entry.is_list = node.is_array();
  if (entry.is_list) {
    for (const toml::node& item : *node.as_array()) entry.values.push_back(to_scalar(item));
  } else {
    entry.values.push_back(to_scalar(node));
  }
  // left = "outflow" is short for left = { type = "outflow" }.
  entries[is_boundary ? key + ".type" : key] = entry;
}

std::string line_of(const std::string& text, size_t number) {
  std::istringstream lines(text);
  std::string line;
  for (size_t i = 0; i < number; ++i) std::getline(lines, line);
  line = trimmed(line).substr(0, 100);
  return is_utf8(line) ? line : trimmed(line.substr(0, line.find('#')));
}

std::string quoted(const std::string& text) {
  std::ostringstream out;
  out << toml::toml_formatter(toml::value<std::string>(text), toml::format_flags::allow_unicode_strings);
  return out.str();
}

}  // namespace

Entries parse_entries(const std::string& text, const std::string& name) {
  const TidyText tidy = tidy_toml(text);
  if (!is_utf8(tidy.text)) throw InputError(name + " is not UTF-8 text. In your editor, save it as UTF-8");
  std::vector<std::string> problems;
  for (const LineProblem& problem : tidy.problems)
    problems.push_back(fmt::format("{}:{}: {}", name, problem.line, problem.message));
  if (!problems.empty()) throw InputError(fmt::format("{}", fmt::join(problems, "\n")));
  Entries entries;
  try {
    flatten(toml::parse(tidy.text), "", name, false, entries);
  } catch (const toml::parse_error& error) {
    const size_t line = error.source().begin.line;
    throw InputError(
        fmt::format("{}:{}: '{}' is not valid TOML: {}. Write key = value, once, with words and formulas in quotes, "
                    "and lists in brackets",
                    name, line, line_of(text, line), error.description()));
  }
  return entries;
}

void override_entry(Entries& entries, const std::string& assignment) {
  const size_t equals = assignment.find('=');
  std::string key = trimmed(assignment.substr(0, equals));
  key.erase(std::remove(key.begin(), key.end(), '"'), key.end());  // as around a boundary's name
  if (equals == std::string::npos || key.empty()) {
    throw InputError("--set " + assignment + ": write section.key=value, as in --set mesh.elements=100");
  }
  const std::string value = trimmed(assignment.substr(equals + 1));
  const TidyText tidy = tidy_toml("value = " + value);
  const bool structured = value[0] == '[' || value[0] == '{';
  if (structured && !tidy.problems.empty()) throw InputError("--set " + key + ": " + tidy.problems.front().message);
  toml::table parsed{{"value", value}};
  try {
    if (tidy.problems.empty()) parsed = toml::parse(tidy.text);
  } catch (const toml::parse_error& error) {
    if (structured) throw InputError(fmt::format("--set {}: {}. Write it as in a case file", key, error.description()));
  }

  // An override replaces a whole table, and takes the place of the key that it is an alternative to.
  entries.erase(entries.lower_bound(key + "."), entries.lower_bound(key + "/"));
  static const std::map<std::string, std::vector<std::string>> displaced{
      {"time.end", {"time.steady"}},
      {"time.steady", {"time.end"}},
      {"gas.knudsen", {"gas.species", "gas.molar_mass", "gas.viscosity", "gas.reference_temperature"}},
      {"gas.species", {"gas.knudsen", "gas.molar_mass", "gas.viscosity", "gas.reference_temperature"}},
      {"gas.molar_mass", {"gas.knudsen", "gas.species"}}};
  if (const auto names = displaced.find(key); names != displaced.end()) {
    for (const std::string& name : names->second) {
      const auto other = entries.find(name);
      if (other != entries.end() && other->second.line > 0) entries.erase(other);
    }
  }
  flatten(*parsed.get("value"), key, "", key.rfind("boundary.", 0) == 0 && std::count(key.begin(), key.end(), '.') == 1,
          entries);
}

std::string as_toml_key(const std::string& name) {
  const auto is_bare = [](unsigned char c) { return c < 128 && (std::isalnum(c) != 0 || c == '_' || c == '-'); };
  return std::all_of(name.begin(), name.end(), is_bare) ? name : quoted(name);
}

std::string to_toml(const Entry& entry) {
  std::vector<std::string> items;
  for (const Scalar& value : entry.values) {
    const double* number = std::get_if<double>(&value);
    const std::string text = number != nullptr ? fmt::format("{}", *number) : std::get<std::string>(value);
    items.push_back(number != nullptr || text == "true" || text == "false" ? text : quoted(text));
  }
  return entry.is_list ? fmt::format("[{}]", fmt::join(items, ", ")) : items.front();
}

}  // namespace rarefy
