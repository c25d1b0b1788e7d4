// A linear system that is the sum of dense matrices, each over the points of one cell. Eigen's sparse LU solves it.
#pragma once

#include <memory>
#include <vector>

namespace rarefy {

class SparseSystem {
 public:
  // Each point has a `block` of unknowns. `cells` lists their points, by any numbers.
  // Throws InputError if there are too many to index.
  SparseSystem(int block, std::vector<std::vector<int>> cells);
  SparseSystem(const SparseSystem&) = delete;
  SparseSystem& operator=(const SparseSystem&) = delete;
  ~SparseSystem();

  // Of the cells' matrices, one after another. Each has its blocks by rows, and each block its entries by columns.
  // Returns false if the system is singular.
  [[nodiscard]] bool factorise(std::vector<double> matrices);

  // Turns the cells' shares of the right side, point by point, into the solution there.
  void solve(std::vector<double>& values) const;

 private:
  struct Factors;
  int block_, points_;
  std::vector<std::vector<int>> cells_;
  std::unique_ptr<Factors> factors_;
};

}  // namespace rarefy
