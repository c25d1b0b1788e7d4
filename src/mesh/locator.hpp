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
  Locator(std::vector<Point> points, int axes, int degree);

  [[nodiscard]] Place operator()(const Point& at) const;

 private:
  [[nodiscard]] VectorOf<int> bucket_of(const Point& at) const;
  [[nodiscard]] size_t number_of(const VectorOf<int>& bucket) const {
    return (size_t{1} * bucket.z * buckets_along_ + bucket.y) * buckets_along_ + bucket.x;
  }

  std::vector<Point> points_;
  int axes_, degree_;
  size_t points_of_element_;
  Point low_, high_;
  int buckets_along_;
  std::vector<std::vector<int>> buckets_;  // the elements that may reach into each
};

}  // namespace rarefy
