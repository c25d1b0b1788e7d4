#include "algebra/sparse_system.hpp"

#include "support/cases.hpp"

namespace rarefy::test {

// Each cell of a line has the matrix [3 -1; -2 3] between its two ends, so 1 solves it for a right side of (2, 1).
TEST_CASE("a sparse system is solved with short offsets, and beyond a million unknowns with long ones") {
  const int count = GENERATE(100, 210000);
  constexpr int block = 5;
  std::vector<std::vector<int>> cells;
  std::vector<double> matrices;
  std::vector<double> values;
  for (int cell = 0; cell < count; ++cell) {
    cells.push_back({7 * cell, 7 * cell + 7});
    for (const double entry : {3, -1, -2, 3}) {
      for (int i = 0; i < block * block; ++i) matrices.push_back(i / block == i % block ? entry : 0);
    }
    for (const double right : {2, 1}) values.insert(values.end(), block, right);
  }
  SparseSystem system(block, cells);
  REQUIRE(system.factorise(matrices));
  system.solve(values);
  CHECK(largest_difference(values, std::vector<double>(values.size(), 1)) < 1e-12);
}

}  // namespace rarefy::test
