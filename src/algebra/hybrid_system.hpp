// A linear system whose elements are coupled only through unknowns at the points of their faces. Each element's own
// unknowns are eliminated first, and Eigen's sparse LU solves for the rest.
#pragma once

#include <functional>
#include <memory>
#include <vector>

namespace rarefy {

class HybridSystem {
 public:
  using Fill = std::function<void(int element, double* matrix)>;

  // Each node and point has a `block` of unknowns. `points` (element, its point) numbers the faces' points from 0.
  // With `tries_floats`, the factors are in 32 bits for as long as those solve to within 2%.
  HybridSystem(int block, int elements, int nodes, std::vector<int> points, bool tries_floats);
  HybridSystem(const HybridSystem&) = delete;
  HybridSystem& operator=(const HybridSystem&) = delete;
  ~HybridSystem();

  // fill(element, matrix) gives an element's square matrix by columns, with its nodes before its points. The equations
  // of a point are the sum over its elements. Returns false if the system is singular.
  [[nodiscard]] bool factorise(const Fill& fill);

  // Turns the elements' right sides, laid out likewise, into their solutions.
  void solve(double* values) const;

 private:
  struct Factors;
  std::unique_ptr<Factors> factors_;
};

}  // namespace rarefy
