#include "solver/space/rims.hpp"

#include <algorithm>

namespace rarefy {

std::vector<Rim> rims_of(const Problem& problem, const std::vector<FacePoint>& border, int boundary) {
  std::vector<std::pair<Point, const FacePoint*>> own;
  std::vector<std::pair<Point, const FacePoint*>> others;
  for (const FacePoint& face : border) {
    for (const double end : {-0.5, 0.5}) {
      if (face.line > 0) continue;
      const Point at = map_on_side(*problem.mesh, {face.element, face.side}, end).at;
      (face.boundary == boundary ? own : others).emplace_back(at, &face);
    }
  }
  std::vector<Rim> rims;
  for (const auto& end : own) {
    const auto meets = [&](const auto& other) {
      return magnitude(other.first - end.first) < 1e-8 * problem.mesh->hydraulic_width;
    };
    if (std::count_if(own.begin(), own.end(), meets) > 1) continue;
    const auto next = std::find_if(others.begin(), others.end(), meets);
    Rim& rim = rims.emplace_back(Rim{end.first, {}});
    if (next == others.end() || problem.condition(*next->second).type != BoundaryType::wall) continue;
    FacePoint corner = *next->second;
    corner.at = rim.at;
    rim.wall = values_at(problem, corner, 0);
  }
  return rims;
}

}  // namespace rarefy
