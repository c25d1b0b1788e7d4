#include "mesh/drawing.hpp"

#include <fmt/format.h>

#include "mesh/covering.hpp"
#include "mesh/nodes.hpp"
#include "mesh/pieces.hpp"

namespace rarefy {
namespace {

bool is_on_border(const Mesh& mesh, int element, const Point& reference) {
  const int axis = main_axis(reference);
  const int side = 2 * axis + (reference[axis] > 0 ? 1 : 0);
  return beyond_element(reference) > -1e-6 && mesh.link({element, side}).element < 0;
}

// Off its middle, where a corner of an element is likely.
Point place_on(const GmshMesh& file, const GmshMesh::Facet& facet) {
  const Point on_edge = 0.4771 * file.nodes[facet.corners[0]] + 0.5229 * file.nodes[facet.corners[1]];
  return file.axes == 2 ? on_edge : 0.7093 * on_edge + 0.2907 * file.nodes[facet.corners[2]];
}

void find_unusable_groups(const GmshMesh& file, double scale, const std::vector<GmshMesh::Facet>& loose,
                          Drawing& drawing) {
  const bool is_solid = file.axes == 3;
  std::vector<Point> points;
  for (const GmshMesh::Facet& facet : loose) {
    points.push_back(scale * place_on(file, facet));
    if (drawing.has_group(file.name_of(facet.group))) continue;
    drawing.unusable[file.name_of(facet.group)] =
        fmt::format("this {} lies outside the gas. Put the {} that it bounds into a Physical {}, or remove the entry",
                    is_solid ? "surface" : "curve", is_solid ? "volume" : "surface", is_solid ? "Volume" : "Surface");
  }
  find_covering(drawing.mesh, points, [&](size_t i, int element, const Point& reference) {
    const std::string name = file.name_of(loose[i].group);
    if (drawing.has_group(name) && is_on_border(drawing.mesh, element, reference)) return;
    drawing.unusable[name] =
        fmt::format("this {}: at {} the elements do not follow it. Add {}, or use BooleanFragments, and mesh again",
                    is_solid ? "surface is not embedded in the volume" : "curve is not embedded in the surface",
                    describe_point(file.axes, 1 / scale * points[i]),
                    is_solid ? "Surface{...} In Volume{...}" : "Curve{...} In Surface{...}");
  });
}

}  // namespace

std::vector<ElementSide>& Drawing::sides_named(const std::string& name) {
  const auto [found, is_new] = numbers_of_groups_.try_emplace(name, groups.size());
  if (is_new) groups.push_back({name, {}});
  return groups[found->second].sides;
}

Drawing join_cells(const GmshMesh& file, double scale) {
  std::vector<GmshMesh::Facet> loose;
  Drawing drawing = file.axes == 3 ? join_solids(file, scale, loose) : join_plane(file, scale, loose);
  drawing.has_lost_groups = file.has_lost_groups;
  drawing.has_own_numbers = file.has_own_numbers;
  refuse_misfit_pieces(drawing, file.file, scale);
  if (!loose.empty()) find_unusable_groups(file, scale, loose, drawing);
  return drawing;
}

}  // namespace rarefy
