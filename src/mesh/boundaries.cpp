#include "mesh/boundaries.hpp"

#include <algorithm>

#include "base/rotation.hpp"
#include "mesh/chains.hpp"
#include "mesh/element_map.hpp"
#include "mesh/patches.hpp"

namespace rarefy {
namespace {

// Each stretch of a section has two chains or patches, one on either side. These give each a number, which is positive
// for the one that faces +x, or else +y, or else +z; or, if it is closed, outwards.
using Facings = std::vector<std::pair<double, std::vector<ElementSide>>>;

Facings facings_of_chains(const Mesh& mesh, const std::vector<ElementSide>& sides) {
  Facings chains;
  for (const Chain& chain : chains_of(mesh, sides)) {
    const Point start = place_along(mesh, chain.front(), -0.5);
    const Point chord = place_along(mesh, chain.back(), 0.5) - start;
    double area = 0;
    for (const ElementSide& side : chain)
      area += cross(place_along(mesh, side, 0) - start, tangent_along(mesh, side, 0));
    const bool is_loop = magnitude(chord) < 1e-6 * magnitude(tangent_along(mesh, chain.front(), 0));
    chains.emplace_back(is_loop ? area : chord.y - 1e-6 * chord.x, chain);
  }
  return chains;
}

Facings facings_of_patches(const Mesh& mesh, const std::vector<ElementSide>& sides) {
  Facings patches;
  for (const Patch& patch : patches_of(mesh, sides, 3)) {
    const PatchMeasures of(mesh, patch);
    const bool is_closed = magnitude(of.area_vector) < 0.01 * of.area;
    patches.emplace_back(is_closed ? of.volume : dot(of.area_vector, {1, 1e-4, 1e-8}), patch);
  }
  return patches;
}

void mark_section(Mesh& mesh, const std::vector<ElementSide>& sides, int boundary) {
  std::vector<ElementSide> uncut;
  std::copy_if(sides.begin(), sides.end(), std::back_inserter(uncut),
               [&](const ElementSide& side) { return mesh.link(side).element >= 0; });
  Facings chains = mesh.axes == 3 ? facings_of_patches(mesh, uncut) : facings_of_chains(mesh, uncut);
  std::stable_partition(chains.begin(), chains.end(), [](const auto& chain) { return chain.first > 0; });
  for (const auto& [facing, chain] : chains) {
    for (const ElementSide& side : chain) {
      Link& link = mesh.link(side);
      if (mesh.link({link.element, link.side}).section < 0) link.section = boundary;
    }
  }
}

// A patch of flat faces that bends gently at each edge, and far in all.
std::vector<bool> find_faceted_surfaces(const Mesh& mesh) {
  std::vector<bool> faceted(mesh.boundary_names.size());
  if (mesh.degree > 1 || mesh.is_grid()) return faceted;
  std::vector<Patch> sides(faceted.size());
  for (const ElementSide& side : mesh.border) sides[mesh.link(side).boundary].push_back(side);
  for (size_t boundary = 0; boundary < sides.size(); ++boundary) {
    for (const Patch& patch : patches_of(mesh, sides[boundary], 44 * one_degree)) {
      const PatchMeasures of(mesh, patch);
      if (magnitude(of.area_vector) < 0.92 * of.area) faceted[boundary] = true;
    }
  }
  return faceted;
}

}  // namespace

std::vector<size_t> mark_boundaries(Drawing& drawing, const std::set<std::string>& chosen,
                                    const std::set<std::string>& sections) {
  Mesh& mesh = drawing.mesh;
  std::vector<std::pair<const Drawing::Group*, int>> marked;
  for (const Drawing::Group& curve : drawing.groups) {
    if (chosen.count(curve.name) == 0) continue;
    marked.emplace_back(&curve, static_cast<int>(marked.size()));
    mesh.boundary_names.push_back(curve.name);
  }
  std::stable_sort(marked.begin(), marked.end(),
                   [](const auto& a, const auto& b) { return a.first->sides.size() > b.first->sides.size(); });
  for (const auto& [curve, boundary] : marked) {
    if (sections.count(curve->name) > 0) continue;
    for (const ElementSide& side : curve->sides) mesh.link(side) = {-1, 0, boundary};
  }
  for (const auto& [curve, boundary] : marked) {
    if (sections.count(curve->name) > 0) mark_section(mesh, curve->sides, boundary);
  }
  const auto is_open = [&](const ElementSide& side) {
    return mesh.link(side).element < 0 && mesh.link(side).boundary < 0;
  };
  std::vector<size_t> open;
  for (size_t i = 0; i < drawing.groups.size(); ++i) {
    if (std::any_of(drawing.groups[i].sides.begin(), drawing.groups[i].sides.end(), is_open)) open.push_back(i);
  }
  return open;
}

std::vector<bool> find_faceted_curves(const Mesh& mesh) {
  if (mesh.axes == 3) return find_faceted_surfaces(mesh);
  const auto is_straight = [&](const ElementSide& face) {
    return angle_between(tangent_along(mesh, face, -0.5), tangent_along(mesh, face, 0.5)) < 1e-6;
  };
  std::vector<bool> faceted(mesh.boundary_names.size());
  int gentle_bends = 0;  // in a row, with nothing between them but straight joints
  for (size_t i = 0; i + 1 < mesh.border.size(); ++i) {
    const ElementSide& face = mesh.border[i];
    const ElementSide& next = mesh.border[i + 1];
    const int boundary = mesh.link(face).boundary;
    const double bend = angle_between(tangent_along(mesh, face, 0.5), tangent_along(mesh, next, -0.5));
    if (mesh.link(next).boundary != boundary || !is_straight(face) || bend > 46 * one_degree) {
      gentle_bends = 0;
    } else if (bend > 0.5 * one_degree && ++gentle_bends >= 3) {
      faceted[boundary] = true;
    }
  }
  return faceted;
}

}  // namespace rarefy
