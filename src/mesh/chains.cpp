#include "mesh/chains.hpp"

#include <map>
#include <set>

#include "mesh/element_map.hpp"

namespace rarefy {
namespace {

using SideKey = std::pair<int, int>;

SideKey key_of(const ElementSide& of) { return {of.element, of.side}; }

// Turns about the side's end, until one of `all` or the border is in the way.
ElementSide next_side(const Mesh& mesh, const std::set<SideKey>& all, ElementSide at) {
  constexpr std::array<int, 4> anticlockwise{2, 3, 1, 0};
  for (;;) {
    at.side = anticlockwise.at(at.side);
    const Link& link = mesh.link(at);
    if (link.element < 0 || link.boundary >= 0 || all.count(key_of(at)) + all.count({link.element, link.side}) > 0)
      return at;
    at = {link.element, link.side};
  }
}

}  // namespace

std::vector<Chain> chains_of(const Mesh& mesh, const std::vector<ElementSide>& sides) {
  std::set<SideKey> unplaced;
  for (const ElementSide& side : sides) unplaced.insert(key_of(side));
  std::map<SideKey, ElementSide> following;
  std::set<SideKey> continuing;
  for (const ElementSide& side : sides) {
    const ElementSide next = next_side(mesh, unplaced, side);
    const Link& own = mesh.link(side);
    const bool turns_back = key_of(next) == SideKey{own.element, own.side};
    if (turns_back || mesh.link(next).boundary != own.boundary || mesh.link(next).section != own.section) continue;
    following[key_of(side)] = next;
    continuing.insert(key_of(next));
  }
  std::vector<Chain> chains;
  for (const bool loops : {false, true}) {
    for (ElementSide at : sides) {
      if (!loops && continuing.count(key_of(at)) > 0) continue;
      Chain chain;
      while (unplaced.erase(key_of(at)) > 0) {
        chain.push_back(at);
        if (const auto next = following.find(key_of(at)); next != following.end()) at = next->second;
      }
      if (!chain.empty()) chains.push_back(std::move(chain));
    }
  }
  return chains;
}

Point place_along(const Mesh& mesh, const ElementSide& side, double along) {
  return map_on_side(mesh, side, runs_anticlockwise(side.side) ? along : -along).at;
}

Point tangent_along(const Mesh& mesh, const ElementSide& side, double along) {
  const double sign = runs_anticlockwise(side.side) ? 1 : -1;
  return sign * map_on_side(mesh, side, sign * along).tangent.at(1 - side.side / 2);
}

}  // namespace rarefy
