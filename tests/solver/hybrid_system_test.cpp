#include "algebra/hybrid_system.hpp"

#include "support/cases.hpp"

namespace rarefy::test {

// On a line of elements with one node: 2 u - left - right = 2 at each node, and each element adds 2 face - u = 0 to the
// equation of both its faces. So a face is half the mean of the nodes beside it, and u = 2 with faces of 1 solves it.
TEST_CASE("the fluid equations' system is solved with short offsets, and beyond a million unknowns with long ones") {
  const int elements = GENERATE(100, 210000);
  constexpr int block = 5;
  constexpr int size = 3 * block;
  std::vector<int> points;
  for (int e = 0; e < elements; ++e) points.insert(points.end(), {e, e + 1});
  HybridSystem system(block, elements, 1, points, false);
  REQUIRE(system.factorise([](int /*element*/, double* matrix) {
    constexpr double entries[3][3]{{2, -1, -1}, {-1, 2, 0}, {-1, 0, 2}};
    for (int column = 0; column < size; ++column) {
      for (int row = 0; row < size; ++row)
        *matrix++ = row % block == column % block ? entries[row / block][column / block] : 0;
    }
  }));
  std::vector<double> values(size_t{1} * elements * size);
  std::vector<double> exact(values.size());
  for (size_t i = 0; i < values.size(); ++i) {
    values[i] = i % size < block ? 2 : 0;
    exact[i] = i % size < block ? 2 : 1;
  }
  system.solve(values.data());
  CHECK(largest_difference(values, exact) < 1e-12);
}

}  // namespace rarefy::test
