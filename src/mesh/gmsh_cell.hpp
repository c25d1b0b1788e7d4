// The map of one of Gmsh's triangles or quadrilaterals, from the unit triangle or square.
#pragma once

#include "mesh/element_map.hpp"
#include "mesh/gmsh.hpp"

namespace rarefy {

// Its corners and edges are counted anticlockwise, whichever way the file has them. Edge i starts at corner i.
class GmshCell {
 public:
  GmshCell(const GmshMesh& mesh, const GmshMesh::Cell& cell);

  [[nodiscard]] int corners() const { return corners_; }
  [[nodiscard]] int node(int corner) const { return nodes_[in_file(corner)]; }

  // These three are reference points.
  [[nodiscard]] Point corner(int number) const;
  [[nodiscard]] Point on_edge(int edge, double share) const {
    return (1 - share) * corner(edge) + share * corner(edge + 1);
  }
  [[nodiscard]] Point middle() const { return corners_ == 3 ? Point{1.0 / 3, 1.0 / 3} : Point{0.5, 0.5}; }

  [[nodiscard]] Point at(const Point& reference) const;

 private:
  [[nodiscard]] int in_file(int corner) const { return (is_clockwise_ ? 2 * corners_ - corner : corner) % corners_; }
  Point& lattice(int i, int j) { return lattice_.at(j * (degree_ + 1) + i); }
  void fill_inside();

  const int* nodes_;
  int corners_, degree_;
  bool is_clockwise_ = false;
  std::array<Point, 16> lattice_{};  // (j, i); a triangle has those with i + j up to its degree
};

// Silvester's factor: 1 where degree * share is `steps`, and 0 at each lower whole number.
double rising_factor(int steps, double scaled_share);

// Format 2.2 lists a cell once for each physical group that holds it.
std::vector<GmshMesh::Cell> distinct_cells(const GmshMesh& file);

}  // namespace rarefy
