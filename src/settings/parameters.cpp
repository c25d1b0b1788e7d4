#include "settings/parameters.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace rarefy {

std::vector<std::string> mentions_in(const Scalar& value, const Parameters& declared) {
  const auto* text = std::get_if<std::string>(&value);
  if (text == nullptr) return {};
  std::vector<std::string> mentions;
  for (const std::string& name : names_in(*text)) {
    if (declared.count(name) > 0) mentions.push_back(name);
  }
  return mentions;
}

// Kahn's algorithm: a parameter is ready once it waits for no other.
ParameterOrder order_parameters(const Entries& entries, const Parameters& declared) {
  std::map<std::string, std::set<std::string>> waits_for;
  std::map<std::string, std::set<std::string>> used_by;
  ParameterOrder order;
  for (const auto& parameter : declared) {
    const std::string& name = parameter.first;
    for (const Scalar& value : entries.at(parameter_prefix + name).values) {
      for (const std::string& mention : mentions_in(value, declared)) {
        waits_for[name].insert(mention);
        used_by[mention].insert(name);
      }
    }
    if (waits_for.count(name) == 0) order.names.push_back(name);
  }
  for (size_t next = 0; next < order.names.size(); ++next) {
    const std::string ready = order.names[next];
    for (const std::string& user : used_by[ready]) {
      waits_for[user].erase(ready);
      if (!waits_for[user].empty()) continue;
      waits_for.erase(user);
      order.names.push_back(user);
    }
  }
  if (waits_for.empty()) return order;

  // Each that is left waits for another that is left, so following them comes round.
  std::vector<std::string> path{waits_for.begin()->first};
  for (std::set<std::string> seen; seen.insert(path.back()).second;) path.push_back(*waits_for[path.back()].begin());
  order.circle.assign(std::find(path.begin(), path.end(), path.back()), path.end());
  return order;
}

}  // namespace rarefy
