#include "solver/space/rims.hpp"

#include <algorithm>

#include "mesh/covering.hpp"

namespace rarefy {

std::vector<Rim> rims_of(const Problem& problem, const std::vector<FacePoint>& border, int boundary) {
  const int ends = problem.mesh->sides() - 2;  // of a face
  std::vector<const FacePoint*> faces;
  std::vector<Point> places;
  for (const FacePoint& face : border) {
    for (int end = 0; face.line == 0 && end < ends; ++end) {
      faces.push_back(&face);
      places.push_back(map_on_side(*problem.mesh, {face.element, face.side}, Point{}.with(end / 2, end % 2 - 0.5)).at);
    }
  }
  const std::vector<int> firsts = first_alike(places, 1e-8 * problem.mesh->hydraulic_width);
  std::vector<int> own(places.size());                  // by the first: how many of this boundary's meet there, ...
  std::vector<const FacePoint*> others(places.size());  // ... and one of another's
  for (size_t i = 0; i < places.size(); ++i) {
    if (faces[i]->boundary == boundary) {
      ++own[firsts[i]];
    } else if (others[firsts[i]] == nullptr) {
      others[firsts[i]] = faces[i];
    }
  }
  std::vector<Rim> rims;
  for (size_t i = 0; i < places.size(); ++i) {
    if (faces[i]->boundary != boundary || own[firsts[i]] > 1) continue;
    Rim& rim = rims.emplace_back(Rim{places[i], {}, {faces[i]->element, faces[i]->side}, static_cast<int>(i % ends)});
    const FacePoint* next = others[firsts[i]];
    if (next == nullptr || problem.condition(*next).type != BoundaryType::wall) continue;
    FacePoint corner = *next;
    corner.at = rim.at;
    rim.wall = values_at(problem, corner, 0);
  }
  return rims;
}

}  // namespace rarefy
