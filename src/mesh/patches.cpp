#include "mesh/patches.hpp"

#include <map>

#include "mesh/covering.hpp"
#include "mesh/element_map.hpp"

namespace rarefy {

std::vector<Patch> patches_of(const Mesh& mesh, const std::vector<ElementSide>& sides, double greatest_bend) {
  std::vector<Point> corners;  // (side, corner): anticlockwise, as seen from outside its element
  double least_area = HUGE_VAL;
  for (const ElementSide& side : sides) {
    const bool is_mirrored = (side.side % 2 == 0) != (side.side / 2 == 1);
    for (const int k : {0, is_mirrored ? 2 : 1, 3, is_mirrored ? 1 : 2})
      corners.push_back(map_on_side(mesh, side, lattice_point(2, 1, k)).at);
    least_area = std::min(least_area, magnitude(area_vector(mesh, side)));
  }
  const std::vector<int> vertices = first_alike(corners, 1e-6 * std::sqrt(least_area));
  const auto edge = [&](size_t side, size_t k) {
    return std::pair(vertices[4 * side + k], vertices[4 * side + (k + 1) % 4]);
  };
  std::multimap<std::pair<int, int>, size_t> by_edge;
  for (size_t i = 0; i < corners.size(); ++i) by_edge.emplace(edge(i / 4, i % 4), i / 4);

  std::vector<Patch> patches;
  std::vector<bool> is_placed(sides.size());
  for (size_t seed = 0; seed < sides.size(); ++seed) {
    if (is_placed[seed]) continue;
    is_placed[seed] = true;
    Patch& patch = patches.emplace_back();
    for (std::vector<size_t> next{seed}; !next.empty();) {
      const size_t own = next.back();
      next.pop_back();
      patch.push_back(sides[own]);
      for (size_t k = 0; k < 4; ++k) {
        const auto [begin, end] = by_edge.equal_range({edge(own, k).second, edge(own, k).first});
        for (auto other = begin; other != end; ++other) {
          const double bend = angle_between(area_vector(mesh, sides[own]), area_vector(mesh, sides[other->second]));
          if (is_placed[other->second] || bend > greatest_bend) continue;
          is_placed[other->second] = true;
          next.push_back(other->second);
        }
      }
    }
  }
  return patches;
}

PatchMeasures::PatchMeasures(const Mesh& mesh, const Patch& patch) {
  const Point origin = map_on_side(mesh, patch.front(), 0).at;
  for (const ElementSide& side : patch) {
    const Point own = rarefy::area_vector(mesh, side);
    const Point at = map_on_side(mesh, side, 0).at;
    area_vector = area_vector + own;
    area += magnitude(own);
    middle = middle + magnitude(own) * at;
    volume += dot(own, at - origin) / 3;
  }
  middle = 1 / area * middle;
}

}  // namespace rarefy
