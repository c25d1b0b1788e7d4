// A state's mesh as the points and straight cells that VTK draws. On a grid the points are the nodes. On any other
// mesh each element is cut into small cells of its own, which follow its curves up to the boundary.
#pragma once

#include "model/results.hpp"

namespace rarefy {

class Cells {
 public:
  explicit Cells(const Snapshot& snapshot);

  [[nodiscard]] std::vector<double> at_points(const std::vector<double>& nodal) const;

  size_t points = 0;
  size_t count = 0;
  size_t corners = 0;
  std::string coordinates, connectivity, counted_connectivity, offsets, types;

 private:
  void join_nodes(const Snapshot& snapshot);
  void cut_elements(const Mesh& mesh, int order);
  void add(const std::vector<size_t>& nodes);

  size_t nodes_;                 // of an element
  std::vector<double> weights_;  // (point of an element, node); none on a grid
};

}  // namespace rarefy
