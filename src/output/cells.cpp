#include "output/cells.hpp"

#include <numeric>

#include "mesh/nodes.hpp"

namespace rarefy {
namespace {

// In the order of the snapshot's surface, which leaves out the periodic sides of a grid.
std::vector<ElementSide> sides_of_surface(const Snapshot& snapshot, const Mesh& mesh) {
  const std::vector<double>& held = snapshot.surface.front().values;
  std::vector<ElementSide> sides;
  std::copy_if(mesh.border.begin(), mesh.border.end(), std::back_inserter(sides), [&](const ElementSide& side) {
    return !mesh.is_grid() || std::binary_search(held.begin(), held.end(), mesh.link(side).boundary);
  });
  sides.insert(sides.end(), mesh.sections.begin(), mesh.sections.end());
  return sides;
}

}  // namespace

Cells::Cells(const Snapshot& snapshot, Of part, int sectors) : copies_(std::max(sectors, 1)) {
  const Mesh& mesh = *snapshot.mesh;
  const int dimensions = part == Of::gas ? mesh.axes : mesh.axes - 1;
  const int order = snapshot.nodes_along_axis();
  // A solid has so many elements that it gets no more cuts than its polynomials need.
  const int cuts =
      mesh.axes == 3 ? std::max(order - 1, mesh.degree) : std::max(order, mesh.degree == 1 ? 1 : 2 * mesh.degree);
  const auto count_of = [&](int along_axis) { return static_cast<int>(std::pow(along_axis, dimensions)); };
  nodes_ = count_of(order);
  const NodalBasis basis(order);
  std::vector<Point> references;
  for (int k = 0; k < count_of(cuts + 1); ++k) {
    const Point reference = references.emplace_back(lattice_point(dimensions, cuts, k));
    for (int node = 0; node < count_of(order); ++node) weights_.push_back(basis.value(dimensions, node, reference));
  }

  const std::vector<ElementSide> sides =
      part == Of::gas ? std::vector<ElementSide>() : sides_of_surface(snapshot, mesh);
  std::vector<Point> places;
  for (int i = 0; i < (part == Of::gas ? mesh.elements() : static_cast<int>(sides.size())); ++i) {
    add_cells(dimensions, cuts, places.size());
    for (const Point& reference : references) {
      const double sign =
          part == Of::gas || mesh.is_grid() || mesh.axes == 3 || runs_anticlockwise(sides[i].side) ? 1 : -1;
      const Point at =
          (part == Of::gas ? map_at(mesh, i, reference) : map_on_side(mesh, sides[i], sign * reference)).at;
      places.insert(places.end(), copies_, mesh.axes > 1 ? at : Point{at.x});
    }
  }
  coordinates = vectors(places);
}

// A line that is turned about the axis becomes a quadrilateral, and a quadrilateral a hexahedron.
void Cells::add_cells(int dimensions, int cuts, size_t first_point) {
  const int row = cuts + 1;
  std::vector<int> offsets{0, 1, row + 1, row};
  for (int corner = 0; corner < 4; ++corner) offsets.push_back(offsets[corner] + row * row);
  offsets.resize(size_t{1} << static_cast<unsigned>(dimensions));
  corners = offsets.size() * (copies_ > 1 ? 2 : 1);
  for (int cell = 0; cell < std::pow(cuts, dimensions); ++cell) {
    const int first = (digit(cell, cuts, 2) * row + digit(cell, cuts, 1)) * row + digit(cell, cuts, 0);
    for (size_t copy = 0; copy < copies_; ++copy) {
      const auto add = [&](int offset, size_t of_copy) {
        connectivity.push_back(static_cast<std::int64_t>(first_point + (first + offset) * copies_ + of_copy));
      };
      for (const int offset : offsets) add(offset, copy);
      for (size_t i = 0; copies_ > 1 && i < offsets.size(); ++i)
        add(offsets[dimensions == 1 ? 1 - i : i], (copy + 1) % copies_);
    }
  }
}

std::vector<double> Cells::vectors(const std::vector<Point>& along_axes) const {
  std::vector<double> components;
  for (size_t i = 0; i < along_axes.size(); ++i) {
    const auto& [x, y, z] = along_axes[i];
    const double angle = 2 * M_PI * static_cast<double>(i % copies_) / static_cast<double>(copies_);
    components.insert(components.end(), {x, y * std::cos(angle), angle == 0 ? z : y * std::sin(angle)});
  }
  return components;
}

std::vector<double> Cells::at_points(const std::vector<double>& nodal) const {
  std::vector<double> values;
  for (const double* element = nodal.data(); element != nodal.data() + nodal.size(); element += nodes_) {
    const bool is_constant = std::equal(element + 1, element + nodes_, element);  // as the number of a boundary is
    for (size_t first = 0; first < weights_.size(); first += nodes_) {
      values.insert(values.end(), copies_,
                    is_constant ? *element : std::inner_product(element, element + nodes_, &weights_[first], 0.0));
    }
  }
  return values;
}

}  // namespace rarefy
