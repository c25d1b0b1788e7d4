#include "mesh/gmsh_solid.hpp"

#include <algorithm>
#include <bitset>

#include "mesh/element_map.hpp"
#include "mesh/gmsh_cell.hpp"

namespace rarefy {

struct GmshSolid::Kind {
  int simplex_axes;             // the first so many span a triangle or a tetrahedron, and each other one an interval
  std::vector<Point> corners;   // in the reference cell
  std::vector<Part> nodes;      // of order 2, as Gmsh lists them
  std::vector<Part> triangles;  // the faces that have no node

  [[nodiscard]] size_t edges() const { return 3 * corners.size() / 2; }
  // The least part that has all of these corners.
  [[nodiscard]] Part around(Part some) const {
    Part least = (1U << corners.size()) - 1;
    for (const std::vector<Part>* parts : {&nodes, &triangles}) {
      for (const Part part : *parts) least &= (part & some) == some ? part : least;
    }
    return least;
  }
};

namespace {

using Solid = GmshSolid::Kind;

const Solid& solid_with(int corners) {
  static const Solid tetrahedron{3,
                                 {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                                 {1, 2, 4, 8, 0b0011, 0b0110, 0b0101, 0b1001, 0b1100, 0b1010},
                                 {0b0111, 0b1011, 0b1101, 0b1110}};
  static const Solid prism{2,
                           {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
                           {1, 2, 4, 8, 16, 32, 0b000011, 0b000101, 0b001001, 0b000110, 0b010010, 0b100100, 0b011000,
                            0b101000, 0b110000, 0b011011, 0b101101, 0b110110},
                           {0b000111, 0b111000}};
  static const Solid hexahedron{
      1,
      {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
      {1,    2,    4,    8,    16,   32,   64,   128,  0x03, 0x09, 0x11, 0x06, 0x22, 0x0C,
       0x44, 0x88, 0x30, 0x90, 0x60, 0xC0, 0x0F, 0x33, 0x99, 0x66, 0xCC, 0xF0, 0xFF},
      {}};
  return corners == 4 ? tetrahedron : (corners == 6 ? prism : hexahedron);
}

int corners_in(GmshSolid::Part part) { return static_cast<int>(std::bitset<8>(part).count()); }

template <class Corner>
Point mean_over(GmshSolid::Part part, const Corner& corner) {
  Point sum;
  for (int i = 0; i < 8; ++i) sum = (part >> i) % 2 == 1 ? sum + corner(i) : sum;
  return 1.0 / corners_in(part) * sum;
}

}  // namespace

GmshSolid::GmshSolid(const GmshMesh& mesh, const GmshMesh::Cell& cell)
    : mesh_(mesh), kind_(solid_with(cell.corners)), nodes_(&mesh.cell_nodes[cell.first]), degree_(cell.degree) {
  const size_t needed = degree_ == 1 ? kind_.corners.size() : kind_.nodes.size();
  given_ = static_cast<int>(cell.has_inner_nodes ? needed : std::min(needed, cell.corners + kind_.edges()));
  for (int i = 0; i < given_; ++i) points_.push_back(mesh.nodes[nodes_[i]]);
  // A middle that the file leaves out is a blend of the edges, which gives back every map of degree 2.
  while (points_.size() < needed) {
    const Part part = kind_.nodes[points_.size()];
    Point sum = straight_middle_of(part);
    for (int i = cell.corners; i < given_; ++i) {
      if ((part & kind_.nodes[i]) == kind_.nodes[i])
        sum = sum + 2.0 / corners_in(part) * (points_[i] - straight_middle_of(kind_.nodes[i]));
    }
    points_.push_back(sum);
  }
}

Point GmshSolid::reference_of(Part part) const {
  return mean_over(part, [&](int i) { return kind_.corners[i]; });
}

Point GmshSolid::straight_middle_of(Part part) const {
  return mean_over(part, [&](int i) { return corner(i); });
}

Point GmshSolid::middle() const { return straight_middle_of((1U << kind_.corners.size()) - 1); }

// Lagrange's polynomial, as a product over the barycentric coordinates.
double GmshSolid::weight(const Point& node, const Point& reference) const {
  const auto factor = [&](double of_node, double own) {
    return rising_factor(static_cast<int>(degree_ * of_node), degree_ * own);
  };
  double product = factor(1 - sum_of_sizes(node, kind_.simplex_axes), 1 - sum_of_sizes(reference, kind_.simplex_axes));
  for (int axis = 0; axis < max_axes; ++axis) {
    product *= factor(node[axis], reference[axis]);
    if (axis >= kind_.simplex_axes) product *= factor(1 - node[axis], 1 - reference[axis]);
  }
  return product;
}

Point GmshSolid::at(const Point& reference) const {
  Point sum;
  for (size_t i = 1; i < points_.size(); ++i)
    sum = sum + weight(reference_of(kind_.nodes[i]), reference) * (points_[i] - points_[0]);
  return sum + points_[0];
}

std::vector<GmshSolid::Hexahedron> GmshSolid::hexahedra(bool is_split) const {
  const int corners = static_cast<int>(kind_.corners.size());
  std::vector<std::array<Part, 3>> neighbours(corners);  // right-handed in the reference cell
  const auto handedness = [&](int own, const auto& place) {
    const auto along = [&](int axis) { return (this->*place)(neighbours[own].at(axis)) - (this->*place)(1U << own); };
    return dot(along(0), cross_product(along(1), along(2)));
  };
  double volume = 0;
  for (int own = 0; own < corners; ++own) {
    for (size_t edge = 0, found = 0; edge < kind_.edges(); ++edge) {
      const Part ends = kind_.nodes[corners + edge];
      if ((ends >> own) % 2 == 1) neighbours[own].at(found++) = ends ^ (1U << own);
    }
    if (handedness(own, &GmshSolid::reference_of) < 0) std::swap(neighbours[own][1], neighbours[own][2]);
    volume += handedness(own, &GmshSolid::straight_middle_of);
  }
  std::vector<Hexahedron> all(is_split ? corners : 1);
  for (size_t own = 0; own < all.size(); ++own) {
    if (volume < 0) std::swap(neighbours[own][1], neighbours[own][2]);
    Hexahedron& parts = all[own];
    for (int k = 0; k < 8; ++k) {
      Part some = 1U << own;
      for (int axis = 0; axis < max_axes; ++axis) some |= digit(k, 2, axis) == 1 ? neighbours[own].at(axis) : 0;
      parts.at(k) = kind_.around(some);
      // The corner of that part which lies farthest.
      for (int nearer = 0; !is_split && nearer < k; ++nearer) parts.at(k) &= ~parts.at(nearer);
    }
  }
  return all;
}

std::vector<Point> GmshSolid::points_of(const Hexahedron& hexahedron, int degree) const {
  std::array<Point, 8> corners;
  std::transform(hexahedron.begin(), hexahedron.end(), corners.begin(), [&](Part part) { return reference_of(part); });
  std::vector<Point> points(raised(degree + 1, 3));
  for (size_t k = 0; k < points.size(); ++k)
    points[k] = at(map_at(corners.data(), 3, 1, lattice_point(3, degree, static_cast<int>(k))).at);
  return points;
}

std::array<int, 4> GmshSolid::nodes_of(Part part) const {
  std::array<int, 4> nodes{-1, -1, -1, -1};
  for (int i = 0, found = 0; i < 8; ++i) {
    if ((part >> i) % 2 == 1) nodes.at(found++) = nodes_[i];
  }
  std::sort(nodes.begin(), nodes.end());
  return nodes;
}

std::vector<std::pair<int, Point>> GmshSolid::straight_nodes() const {
  std::vector<std::pair<int, Point>> nodes;
  for (int i = static_cast<int>(kind_.corners.size()); i < given_; ++i)
    nodes.emplace_back(nodes_[i], straight_middle_of(kind_.nodes[i]));
  return nodes;
}

}  // namespace rarefy
