#include "mesh/mesh.hpp"

#include <algorithm>
#include <tuple>

#include "mesh/chains.hpp"
#include "mesh/nodal_basis.hpp"
#include "mesh/nodes.hpp"

namespace rarefy {
namespace {

std::vector<ElementSide> in_chains(const Mesh& mesh, const std::vector<ElementSide>& sides) {
  std::vector<ElementSide> all;
  for (const Chain& chain : chains_of(mesh, sides)) all.insert(all.end(), chain.begin(), chain.end());
  return all;
}

void measure_points(Mesh& mesh) {
  std::tie(mesh.low, mesh.high) = box_around(mesh.points.data(), mesh.points.size());
  const NodalMesh gauss(mesh, mesh.is_axisymmetric || mesh.axes == 3 ? (3 * mesh.degree + 1) / 2 : mesh.degree);
  mesh.volume = 0;
  for (int element = 0; element < mesh.elements(); ++element) {
    for (const double weight : gauss.nodes_of({element}).weight) mesh.volume += weight;
  }
}

}  // namespace

void Mesh::finish() {
  border.clear();
  sections.clear();
  for (int element = 0; element < elements(); ++element) {
    for (int side = 0; side < sides(); ++side) {
      if (link({element, side}).element < 0) border.push_back({element, side});
      if (link({element, side}).section >= 0) sections.push_back({element, side});
    }
  }
  if (is_grid()) {
    volume = 1;
    for (int axis = 0; axis < axes; ++axis) {
      low[axis] = edges.at(axis).front();
      high[axis] = edges.at(axis).back();
      volume *= length(axis);
    }
    volume *= girth_at(0.5 * (low + high));
  } else {
    if (axes == 2) border = in_chains(*this, border);
    if (axes == 2) sections = in_chains(*this, sections);
    measure_points(*this);
  }
  std::stable_sort(border.begin(), border.end(),
                   [&](const ElementSide& a, const ElementSide& b) { return link(a).boundary < link(b).boundary; });
  std::stable_sort(sections.begin(), sections.end(),
                   [&](const ElementSide& a, const ElementSide& b) { return link(a).section < link(b).section; });
  double perimeter = 0;
  for (const FacePoint& point : NodalMesh(*this, axes == 3 ? 1 : max_mesh_degree).border_points())
    perimeter += mirrors.count(point.boundary) > 0 ? 0 : point.weight;
  hydraulic_width = std::min(greatest_length(), (axes == 1 ? 2 : 4) * volume / perimeter);
}

std::string describe_place(const Mesh& mesh, const Point& at) { return describe_point(mesh.axes, mesh.as_drawn(at)); }

bool leads_its_face(const Mesh& mesh, const ElementSide& face) {
  const Link& link = mesh.link(face);
  return link.element < 0 || std::pair(face.element, face.side) < std::pair(link.element, link.side);
}

bool are_alike(const Mesh& a, const Mesh& b) {
  const auto same_link = [](const Link& p, const Link& q) {
    return std::tie(p.element, p.side, p.boundary, p.section, p.orientation.bits) ==
           std::tie(q.element, q.side, q.boundary, q.section, q.orientation.bits);
  };
  const auto same_point = [&](const Point& p, const Point& q) {
    return magnitude(p - q) <= 1e-12 * (magnitude(a.low) + magnitude(a.high));
  };
  return a.edges == b.edges && a.boundary_names == b.boundary_names &&
         std::equal(a.links.begin(), a.links.end(), b.links.begin(), b.links.end(), same_link) &&
         std::equal(a.points.begin(), a.points.end(), b.points.begin(), b.points.end(), same_point);
}

}  // namespace rarefy
