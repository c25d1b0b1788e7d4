// The map of one of Gmsh's tetrahedra, prisms or hexahedra, of order 1 or 2, and its split into hexahedra.
#pragma once

#include <array>
#include <vector>

#include "mesh/gmsh.hpp"

namespace rarefy {

class GmshSolid {
 public:
  // A corner, an edge, a face or the whole cell, with a bit for each of its corners. It stands for its middle.
  using Part = unsigned;
  // The corners of a hexahedron within the cell, with xi fastest.
  using Hexahedron = std::array<Part, 8>;

  GmshSolid(const GmshMesh& mesh, const GmshMesh::Cell& cell);

  // None of them is turned over, whichever way the file has the cell. If it is split, each has one of its corners.
  [[nodiscard]] std::vector<Hexahedron> hexahedra(bool is_split) const;
  // The points of one's map, as Mesh::points has them.
  [[nodiscard]] std::vector<Point> points_of(const Hexahedron& hexahedron, int degree) const;

  // The file's nodes at the corners of an edge or a face, in rising order after some -1.
  [[nodiscard]] std::array<int, 4> nodes_of(Part part) const;
  [[nodiscard]] Point middle() const;

  // For each node beyond the corners: its number in the file, and its place if the cell were straight.
  [[nodiscard]] std::vector<std::pair<int, Point>> straight_nodes() const;

  struct Kind;

 private:
  [[nodiscard]] Point corner(int number) const { return mesh_.nodes[nodes_[number]]; }
  [[nodiscard]] Point reference_of(Part part) const;
  [[nodiscard]] Point straight_middle_of(Part part) const;
  [[nodiscard]] Point at(const Point& reference) const;
  [[nodiscard]] double weight(const Point& node, const Point& reference) const;

  const GmshMesh& mesh_;
  const Kind& kind_;
  const int* nodes_;
  int degree_, given_;         // nodes
  std::vector<Point> points_;  // for each part that the degree needs
};

}  // namespace rarefy
