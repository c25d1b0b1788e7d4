// Finds the element that holds a point, in a mesh that is no grid.
#pragma once

#include "mesh/mesh.hpp"

namespace rarefy {

class Locator {
 public:
  struct Place {
    int element = -1;  // none, far from the mesh
    Point reference;
    double beyond = 0;  // how far outside that element it lies, in its widths
  };

  // As Mesh::points has them.
  Locator(std::vector<Point> points, int degree);

  [[nodiscard]] Place operator()(const Point& at) const;

 private:
  [[nodiscard]] std::array<int, 2> bucket_of(const Point& at) const;

  std::vector<Point> points_;
  int degree_;
  size_t points_of_element_;
  Point low_, high_;
  int buckets_along_;
  std::vector<std::vector<int>> buckets_;  // (y, x): the elements that may reach into each
};

}  // namespace rarefy
