#include "mesh/sheets.hpp"

#include "mesh/element_map.hpp"

namespace rarefy {
namespace {

// The pieces of one element.
class Pieces {
 public:
  Pieces(const Mesh& mesh, const SheetCuts& cuts, int element)
      : axes_(mesh.axes), cuts_(&cuts[size_t{1} * element * axes_]) {}

  [[nodiscard]] int along(int axis) const { return axis < axes_ && cuts_[axis] ? 2 : 1; }
  [[nodiscard]] int count() const { return along(0) * along(1) * along(2); }
  [[nodiscard]] VectorOf<int> place(int piece) const {
    return {piece % along(0), piece / along(0) % along(1), piece / (along(0) * along(1))};
  }
  [[nodiscard]] int number(const VectorOf<int>& of) const { return (of.z * along(1) + of.y) * along(0) + of.x; }

  [[nodiscard]] Point in_whole(int piece, Point reference) const {
    for (int axis = 0; axis < axes_; ++axis) {
      if (along(axis) == 1) continue;
      const double cut = cuts_[axis].value_or(0);
      const double share = reference[axis] + 0.5;
      reference[axis] = place(piece)[axis] == 0 ? share * cut - (1 - share) / 2 : (1 - share) * cut + share / 2;
    }
    return reference;
  }

 private:
  int axes_;
  const std::optional<double>* cuts_;
};

// Calls body(the neighbour's entry, 1 or -1 for its direction) for each cut that continues this one.
template <class Body>
void each_continuation(const Mesh& mesh, int entry, const Body& body) {
  const int axis = entry % mesh.axes;
  for (int side = 0; side < mesh.sides(); ++side) {
    const ElementSide face{entry / mesh.axes, side};
    const Link& link = mesh.link(face);
    if (side / 2 == axis || link.element < 0) continue;
    const Orientation orientation = orientation_at(mesh, face);
    const int its = orientation.its_axis(axis_within(side / 2, 0) == axis ? 0 : 1);
    body(link.element * mesh.axes + axis_within(link.side / 2, its), orientation.reverses(its) ? -1 : 1);
  }
}

}  // namespace

Sheets::Sheets(const Mesh& mesh) : of(size_t{1} * mesh.elements() * mesh.axes, -1), direction(of.size(), 1) {
  for (int first = 0; first < static_cast<int>(of.size()); ++first) {
    if (of[first] >= 0) continue;
    std::vector<int> members{of[first] = first};
    bool is_twisted = false;
    for (size_t i = 0; i < members.size(); ++i) {
      const int entry = members[i];
      each_continuation(mesh, entry, [&](int next, int sign) {
        if (of[next] < 0) {
          of[members.emplace_back(next)] = first;
          direction[next] = sign * direction[entry];
        }
        is_twisted = is_twisted || direction[next] != sign * direction[entry];
      });
    }
    for (size_t i = 0; is_twisted && i < members.size(); ++i) direction[members[i]] = 0;
  }
}

Mesh cut_sheets(const Mesh& mesh, const SheetCuts& cuts) {
  std::vector<int> firsts{0};
  for (int element = 0; element < mesh.elements(); ++element)
    firsts.push_back(firsts.back() + Pieces(mesh, cuts, element).count());
  const auto link_of = [&](const ElementSide& face, const Pieces& pieces, int piece) {
    const int axis = face.side / 2;
    const VectorOf<int> place = pieces.place(piece);
    if (pieces.along(axis) == 2 && place[axis] != face.side % 2)
      return Link{firsts[face.element] + pieces.number(place.with(axis, face.side % 2)), face.side ^ 1};
    Link outer = mesh.link(face);
    if (outer.element < 0) return outer;
    const Pieces beyond(mesh, cuts, outer.element);
    const Orientation orientation = orientation_at(mesh, face);
    VectorOf<int> there;
    there[outer.side / 2] = outer.side % 2 * (beyond.along(outer.side / 2) - 1);
    for (const int its : {0, 1}) {
      const int own = axis_within(axis, orientation.its_axis(its));
      there[axis_within(outer.side / 2, its)] =
          orientation.reverses(its) ? pieces.along(own) - 1 - place[own] : place[own];
    }
    outer.element = firsts[outer.element] + beyond.number(there);
    return outer;
  };

  Mesh fine;
  fine.axes = mesh.axes;
  fine.degree = mesh.degree;
  fine.boundary_names = mesh.boundary_names;
  fine.is_axisymmetric = mesh.is_axisymmetric;
  for (int element = 0; element < mesh.elements(); ++element) {
    const Pieces pieces(mesh, cuts, element);
    for (int piece = 0; piece < pieces.count(); ++piece) {
      for (int k = 0; k < mesh.points_of_element(); ++k)
        fine.points.push_back(
            map_at(mesh, element, pieces.in_whole(piece, lattice_point(mesh.axes, mesh.degree, k))).at);
      for (int side = 0; side < mesh.sides(); ++side) fine.links.push_back(link_of({element, side}, pieces, piece));
    }
  }
  return fine;
}

}  // namespace rarefy
