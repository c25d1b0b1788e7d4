#include "mesh/refine.hpp"

#include "mesh/element_map.hpp"
#include "mesh/sheets.hpp"

namespace rarefy {

Mesh refined(const Mesh& mesh) { return cut_sheets(mesh, SheetCuts(size_t{1} * mesh.elements() * mesh.axes, 0.0)); }

Mesh lowered(Mesh mesh, int degree) {
  if (mesh.degree <= degree || mesh.axes == 3) return mesh;
  std::vector<Point> points;
  for (int element = 0; element < mesh.elements(); ++element) {
    for (int k = 0; k < raised(degree + 1, mesh.axes); ++k)
      points.push_back(map_at(mesh, element, lattice_point(mesh.axes, degree, k)).at);
  }
  mesh.points = std::move(points);
  mesh.degree = degree;
  return mesh;
}

}  // namespace rarefy
