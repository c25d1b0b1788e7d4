#include "mesh/pieces.hpp"

#include <fmt/format.h>

#include <set>

#include "base/errors.hpp"
#include "mesh/covering.hpp"
#include "mesh/nodes.hpp"

namespace rarefy {
namespace {

// (element): the lowest element that its sides lead to.
std::vector<int> pieces_of(const Mesh& mesh) {
  std::vector<int> pieces(mesh.elements(), -1);
  for (int first = 0; first < mesh.elements(); ++first) {
    for (std::vector<int> reached{first}; !reached.empty();) {
      const int element = reached.back();
      reached.pop_back();
      if (element < 0 || pieces[element] >= 0) continue;
      pieces[element] = first;
      for (int side = 0; side < mesh.sides(); ++side) reached.push_back(mesh.link({element, side}).element);
    }
  }
  return pieces;
}

// Whether a point of one side, which lies in another element, lies along that one's border and faces it. Two meshes of
// one curve may cut into each other a little.
bool faces_border(const Mesh& mesh, const ElementSide& own, const Point& at, int element, const Point& reference) {
  for (int side = 0; side < mesh.sides(); ++side) {
    if (mesh.link({element, side}).element >= 0) continue;
    const Point other = area_vector(mesh, {element, side});
    const double depth = magnitude(map_on_side(mesh, {element, side}, within_side(side, reference)).at - at);
    const double width = std::pow(magnitude(other), 1.0 / (mesh.axes - 1));
    if (angle_between(area_vector(mesh, own), -1 * other) < 0.8 && depth < 0.05 * width) return true;
  }
  return false;
}

// A corner may touch another element, and in three dimensions an edge.
bool is_on_edge(const Point& reference) { return largest_size(reference.with(main_axis(reference), 0)) >= 0.499; }

std::vector<Point> samples_within_side(int axes) {
  if (axes == 3) return {{0, 0}, {-0.3, -0.3}, {0.3, -0.3}, {-0.3, 0.3}, {0.3, 0.3}};
  return {{-0.4}, {-0.2}, {0}, {0.2}, {0.4}};
}

struct Contact {
  ElementSide side;
  int element;
  Point at;
};

}  // namespace

// If two pieces overlap or touch, then some of one's border lies in or on the other.
void refuse_misfit_pieces(const Drawing& drawing, const std::string& file, double scale) {
  const Mesh& mesh = drawing.mesh;
  const auto fail = [&](const Contact& contact, const char* cause, const char* remedy) {
    throw InputError(fmt::format("{}: element {} {} element {}, at {}. {}", file, drawing.numbers[contact.side.element],
                                 cause, drawing.numbers[contact.element],
                                 describe_point(mesh.axes, 1 / scale * contact.at), remedy));
  };
  std::vector<ElementSide> sides;
  std::vector<Point> samples;
  for (int element = 0; element < mesh.elements(); ++element) {
    for (int side = 0; side < mesh.sides(); ++side) {
      if (mesh.link({element, side}).element >= 0) continue;
      for (const Point& within : samples_within_side(mesh.axes)) {
        sides.push_back({element, side});
        samples.push_back(map_on_side(mesh, {element, side}, within).at);
      }
    }
  }
  std::vector<Contact> seam;
  std::set<std::pair<int, int>> on_seam;
  find_covering(mesh, samples, [&](size_t sample, int element, const Point& reference) {
    const Contact contact{sides[sample], element, samples[sample]};
    if (element == contact.side.element) return;
    if (faces_border(mesh, contact.side, contact.at, element, reference)) {
      if (on_seam.emplace(contact.side.element, contact.side.side).second) seam.push_back(contact);
    } else if (!is_on_edge(reference)) {
      fail(contact, "overlaps",
           mesh.axes == 3
               ? "Two volumes fill the same place. Cut a body out of the gas with BooleanDifference, or join "
                 "the volumes with BooleanFragments. Then mesh again"
               : "Two surfaces cover the same place. Cut a body out of the gas with BooleanDifference, or as a second "
                 "Curve "
                 "Loop of its Plane Surface; or join the surfaces with BooleanFragments. Then mesh again");
    }
  });
  if (seam.empty()) return;

  std::set<std::pair<int, int>> named;
  std::set<std::pair<int, int>> named_alone;
  for (const Drawing::Group& curve : drawing.groups) {
    if (curve.name == "unnamed") continue;
    const auto is_on_seam = [&](const ElementSide& side) { return on_seam.count({side.element, side.side}) > 0; };
    const bool is_alone = std::all_of(curve.sides.begin(), curve.sides.end(), is_on_seam);
    for (const ElementSide& side : curve.sides) (is_alone ? named_alone : named).emplace(side.element, side.side);
  }
  const std::vector<int> pieces = pieces_of(mesh);
  for (const Contact& contact : seam) {
    const std::pair side{contact.side.element, contact.side.side};
    if (named_alone.count(side) > 0 || (named.count(side) > 0 && pieces[side.first] == pieces[contact.element]))
      continue;
    fail(
        contact, "touches, but shares no nodes with,",
        mesh.axes == 3
            ? "No gas would pass there. Join the volumes with Coherence or BooleanFragments, and mesh again. A face "
              "must meet one whole face, with no hanging node. If it is a thin wall, give it a Physical Surface of its "
              "own"
            : "No gas would pass there. Join the surfaces with Coherence or BooleanFragments, and mesh again. If it is "
              "a thin wall, give it a Physical Curve of its own");
  }
}

}  // namespace rarefy
