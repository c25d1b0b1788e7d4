#include "mesh/gmsh_cell.hpp"

#include <algorithm>

namespace rarefy {
namespace {

std::array<int, 2> unit_corner(int corners, int number) {
  constexpr std::array<std::array<int, 2>, 4> square{{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
  return square.at(corners == 3 && number == 2 ? 3 : number);
}

}  // namespace

double rising_factor(int steps, double scaled_share) {
  double factor = 1;
  for (int m = 0; m < steps; ++m) factor *= (scaled_share - m) / (m + 1);
  return factor;
}

std::vector<GmshMesh::Cell> distinct_cells(const GmshMesh& file) {
  std::vector<std::pair<std::array<int, 8>, int>> keys;
  for (const GmshMesh::Cell& cell : file.cells) {
    std::array<int, 8> corners{-1, -1, -1, -1, -1, -1, -1, -1};
    std::copy_n(&file.cell_nodes[cell.first], cell.corners, corners.begin());
    std::sort(corners.begin(), corners.end());
    keys.emplace_back(corners, static_cast<int>(keys.size()));
  }
  std::sort(keys.begin(), keys.end());
  std::vector<bool> is_repeat(keys.size());
  for (size_t i = 1; i < keys.size(); ++i) is_repeat[keys[i].second] = keys[i].first == keys[i - 1].first;
  std::vector<GmshMesh::Cell> cells;
  for (size_t i = 0; i < keys.size(); ++i) {
    if (!is_repeat[i]) cells.push_back(file.cells[i]);
  }
  return cells;
}

GmshCell::GmshCell(const GmshMesh& mesh, const GmshMesh::Cell& cell)
    : nodes_(&mesh.cell_nodes[cell.first]), corners_(cell.corners), degree_(cell.degree) {
  const int* next = nodes_ + corners_;
  Point last = mesh.nodes[nodes_[0]];
  double area = 0;  // twice that of the polygon through the nodes of the edges
  const auto place = [&](int i, int j, int node) {
    lattice(i, j) = mesh.nodes[node];
    area += cross(last - lattice(0, 0), mesh.nodes[node] - lattice(0, 0));
    last = mesh.nodes[node];
  };
  for (int edge = 0; edge < corners_; ++edge) {
    const auto [i, j] = unit_corner(corners_, edge);
    const auto [next_i, next_j] = unit_corner(corners_, (edge + 1) % corners_);
    for (int m = 0; m < degree_; ++m) {
      place(i * (degree_ - m) + next_i * m, j * (degree_ - m) + next_j * m, m == 0 ? nodes_[edge] : *next++);
    }
  }
  is_clockwise_ = area < 0;
  if (!cell.has_inner_nodes) {
    fill_inside();
    return;
  }
  for (int inner = 0; inner < (corners_ == 4 && degree_ == 3 ? 4 : 1); ++inner) {
    const auto [i, j] = unit_corner(4, inner);
    lattice(1 + i, 1 + j) = mesh.nodes[*next++];
  }
}

// A blend of the edges, which gives back every map of degree 2.
void GmshCell::fill_inside() {
  const int n = degree_;
  if (corners_ == 3 && n == 3) {
    const Point edges = lattice(1, 0) + lattice(2, 0) + lattice(2, 1) + lattice(1, 2) + lattice(0, 2) + lattice(0, 1);
    lattice(1, 1) = 0.25 * edges - 1.0 / 6 * (lattice(0, 0) + lattice(3, 0) + lattice(0, 3));
  }
  for (int j = 1; corners_ == 4 && j < n; ++j) {
    for (int i = 1; i < n; ++i) {
      const double u = static_cast<double>(i) / n;
      const double v = static_cast<double>(j) / n;
      const auto across = [&](int row) { return (1 - u) * lattice(0, row) + u * lattice(n, row); };
      lattice(i, j) = across(j) + (1 - v) * (lattice(i, 0) - across(0)) + v * (lattice(i, n) - across(n));
    }
  }
}

Point GmshCell::corner(int number) const {
  const auto [i, j] = unit_corner(corners_, in_file(number));
  return {static_cast<double>(i), static_cast<double>(j)};
}

Point GmshCell::at(const Point& reference) const {
  if (corners_ == 4) return map_at(lattice_.data(), 2, degree_, reference - Point{0.5, 0.5}).at;
  const Point scaled = degree_ * reference;
  Point sum;
  for (int j = 0; j <= degree_; ++j) {
    for (int i = 0; i + j <= degree_; ++i) {
      const double weight = rising_factor(i, scaled.x) * rising_factor(j, scaled.y) *
                            rising_factor(degree_ - i - j, degree_ - scaled.x - scaled.y);
      sum = sum + weight * lattice_.at(j * (degree_ + 1) + i);
    }
  }
  return sum;
}

}  // namespace rarefy
