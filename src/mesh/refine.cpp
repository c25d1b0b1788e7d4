#include "mesh/refine.hpp"

#include "mesh/element_map.hpp"

namespace rarefy {
namespace {

// The child on a side, at place 0 or 1 along it.
int child_on(const ElementSide& of, int place) {
  return 4 * of.element + (of.side < 2 ? of.side + 2 * place : place + 2 * (of.side - 2));
}

}  // namespace

Mesh refined(const Mesh& mesh) {
  Mesh fine;
  fine.degree = mesh.degree;
  fine.boundary_names = mesh.boundary_names;
  fine.links.resize(4 * mesh.links.size());
  fine.points.reserve(4 * mesh.points.size());
  for (int child = 0; child < fine.elements(); ++child) {
    for (int k = 0; k < mesh.points_of_element(); ++k) {
      fine.points.push_back(map_at(mesh, child / 4, in_parent(child, lattice_point(mesh.degree, k))).at);
    }
  }
  for (int element = 0; element < mesh.elements(); ++element) {
    for (int side = 0; side < mesh.sides(); ++side) {
      for (const int place : {0, 1}) {
        const int child = child_on({element, side}, place);
        Link outer = mesh.link({element, side});
        if (outer.element >= 0)
          outer.element = child_on({outer.element, outer.side}, are_reversed(side, outer.side) ? 1 - place : place);
        fine.link({child, side}) = outer;
        fine.link({child, side ^ 1}) = {child_on({element, side ^ 1}, place), side};
      }
    }
  }
  return fine;
}

Mesh lowered(Mesh mesh, int degree) {
  if (mesh.degree <= degree) return mesh;
  std::vector<Point> points;
  for (int element = 0; element < mesh.elements(); ++element) {
    for (int k = 0; k < (degree + 1) * (degree + 1); ++k)
      points.push_back(map_at(mesh, element, lattice_point(degree, k)).at);
  }
  mesh.points = std::move(points);
  mesh.degree = degree;
  return mesh;
}

}  // namespace rarefy
