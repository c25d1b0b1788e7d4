// Splits of the examples' meshes, at random.
#include "mesh/split.hpp"

#include <random>

#include "mesh/element_map.hpp"
#include "mesh/sheets.hpp"
#include "support/cases.hpp"

namespace rarefy::test {
namespace {

// (boundary): its length, or its area.
std::vector<double> lengths_of_boundaries(const Mesh& mesh) {
  const NodalMesh nodal(mesh, mesh.axes == 2 ? 12 : 3);
  std::vector<double> lengths(mesh.boundary_names.size());
  for (const ElementSide& side : mesh.border) {
    for (int line = 0; line < nodal.lines(); ++line)
      lengths.at(mesh.link(side).boundary) +=
          nodal.line_weight(line) * magnitude(nodal.map(side, line).metric(side.side / 2));
  }
  return lengths;
}

double widest_gap(const Mesh& mesh) {
  double gap = 0;
  for (int element = 0; element < mesh.elements(); ++element) {
    for (int side = 0; side < mesh.sides(); ++side) {
      const Link& link = mesh.link({element, side});
      if (link.element < 0) continue;
      const Point within{0.3, mesh.axes == 2 ? 0 : -0.1};
      const Point facing =
          map_on_side(mesh, {link.element, link.side}, orientation_at(mesh, {element, side})(within)).at;
      gap = std::max(gap, magnitude(facing - map_on_side(mesh, {element, side}, within).at));
    }
  }
  return gap;
}

TEST_CASE("rows, layers and corners leave a mesh without gaps, and with its area and its curves") {
  const std::string name =
      GENERATE("orifice", "nozzle", "cylinder_mach10", "coaxial_cylinders", "cavity", "cavity_cubic", "satellite");
  CAPTURE(name);
  const Mesh first = *read_case({examples().at(name), name, {}}).problem.mesh;
  std::mt19937 random(1);
  Mesh mesh = first;
  for (int round = 0; round < 3; ++round) {
    const Sheets rows(mesh);
    Splits splits{{rows.of[random() % rows.of.size()]}, {}, {}};
    splits.layers.push_back(mesh.link(mesh.border[random() % mesh.border.size()]).boundary);
    if (const std::vector<Corner> corners = corners_of(mesh); !corners.empty())
      splits.corners.push_back(corners[random() % corners.size()].at);
    const int before = mesh.elements();
    mesh = split(mesh, splits);
    CHECK(mesh.elements() > before);
    CHECK(widest_gap(mesh) < 1e-12 * mesh.greatest_length());
    CHECK(mesh.volume == Approx(first.volume).epsilon(1e-9));
    CHECK_THAT(lengths_of_boundaries(mesh), Catch::Approx(lengths_of_boundaries(first)).epsilon(1e-6));
  }
}

}  // namespace
}  // namespace rarefy::test
