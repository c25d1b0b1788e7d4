// A state as the points and straight cells that VTK draws. Each element, or each side along the boundary, is cut into
// small cells of its own, which follow its curves up to its ends.
#pragma once

#include <cstdint>

#include "model/results.hpp"

namespace rarefy {

class Cells {
 public:
  enum class Of { gas, surface };

  // With `sectors`, a mesh about an axis is turned about it, in so many slices.
  Cells(const Snapshot& snapshot, Of part, int sectors);

  // From the values at the nodes, or at the points of the surface.
  [[nodiscard]] std::vector<double> at_points(const std::vector<double>& nodal) const;
  // The components of a vector, point after point, from those along the axes of the mesh.
  [[nodiscard]] std::vector<double> vectors(const std::vector<Point>& along_axes) const;

  [[nodiscard]] size_t points() const { return coordinates.size() / 3; }
  [[nodiscard]] size_t count() const { return connectivity.size() / corners; }

  std::vector<double> coordinates;
  std::vector<std::int64_t> connectivity;
  size_t corners = 1;  // of each cell
  // VTK's number for a vertex, a line, a quadrilateral or a hexahedron.
  [[nodiscard]] int vtk_type() const { return corners == 1 ? 1 : (corners == 2 ? 3 : (corners == 4 ? 9 : 12)); }

 private:
  void add_cells(int dimensions, int cuts, size_t first_point);

  size_t nodes_ = 1;             // of an element or a side
  size_t copies_;                // of each point, around the axis
  std::vector<double> weights_;  // (point of an element or a side, node)
};

}  // namespace rarefy
