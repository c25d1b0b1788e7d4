// The cells of a mesh and the faces between them, and coarser cells that are chunks of those. Every rank has them all,
// and no chunk spans two ranks.
#pragma once

#include "mesh/partition.hpp"

namespace rarefy {

struct CellGraph {
  struct Face {
    std::array<int, 2> cells;      // on the boundary, the second is -1
    std::array<Point, 4> corners;  // in the order of its points. In a plane it has two
    double size;                   // its length, or its area
    bool is_periodic;

    [[nodiscard]] int beyond(int cell) const { return cells[0] == cell ? cells[1] : cells[0]; }
  };

  CellGraph() = default;
  // Of the elements. A face counts its points as the element that leads it does.
  CellGraph(const Mesh& mesh, const Partition& partition);

  [[nodiscard]] int size() const { return static_cast<int>(sides.size()); }

  int axes = 2;
  bool is_of_elements = false;
  std::vector<Face> faces;
  std::vector<std::vector<int>> sides;  // (cell): its faces
  std::vector<int> owners;              // (cell): its rank
  std::vector<int> own;                 // this rank's cells, in their order there
};

// About four cells to a chunk, and as round as can be. The hexahedra of a tetrahedron are one. A coarse face is all
// that two chunks share.
struct Chunks {
  // A fine face, and where on a coarse one its corners lie, between -1/2 and 1/2.
  struct Piece {
    int face;
    std::array<Point, 4> corners;
  };

  explicit Chunks(const CellGraph& fine);

  CellGraph graph;
  std::vector<int> of_cells;               // (fine cell)
  std::vector<std::vector<Piece>> pieces;  // (coarse face)
};

}  // namespace rarefy
