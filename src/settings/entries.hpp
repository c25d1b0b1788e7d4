// A case's keys and raw values, each with where it was given.
#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

namespace rarefy {

using Scalar = std::variant<double, std::string>;

struct Entry {
  std::vector<Scalar> values;  // one, unless it is a list
  bool is_list = false;
  std::string origin;  // "sod.toml:12" or "--set"
  int line = 0;        // 0 for an override
};

using Entries = std::map<std::string, Entry>;  // by dotted key

// Throws InputError if the text is not TOML.
Entries parse_entries(const std::string& text, const std::string& name);

// Applies "section.key=value". A value that is not TOML is taken as a string.
void override_entry(Entries& entries, const std::string& assignment);

// In quotes if it needs them.
std::string as_toml_key(const std::string& name);

// The value as TOML, with every digit that a number needs.
std::string to_toml(const Entry& entry);

}  // namespace rarefy
