#include "solver/steady/linear/cell_matrices.hpp"

#include "solver/space/view_copies.hpp"

namespace rarefy {

using namespace kernels;

CellMatrices::CellMatrices(const std::vector<Size>& sizes, size_t spare) {
  std::vector<Cell> table;
  std::vector<int> cell_of;
  std::vector<int> of_outer;
  size_t blocks = 0;
  for (const auto& [inner, outer] : sizes) {
    const int number = static_cast<int>(table.size());
    table.push_back({blocks, static_cast<int>(cell_of.size()), inner, static_cast<int>(of_outer.size()), outer});
    cell_of.insert(cell_of.end(), inner, number);
    of_outer.insert(of_outer.end(), outer, number);
    blocks += static_cast<size_t>(inner + outer) * (inner + outer);
  }
  const int inner = static_cast<int>(cell_of.size());
  cell_of.insert(cell_of.end(), of_outer.begin(), of_outer.end());
  table_ = uploaded("rarefy::cells", table);
  cell_of_ = uploaded("rarefy::cell_of", cell_of);
  blocks_ = List<Block>(Kokkos::view_alloc("rarefy::cell_matrices", Kokkos::WithoutInitializing), blocks + spare);
  cells_ = {table_.data(),        cell_of_.data(), blocks_.data(),
            table_.extent_int(0), inner,           cell_of_.extent_int(0) - inner};
}

void CellMatrices::condense(const Launch& loops) const {
  launch_on_lanes({loops.form, cells_.count, 8, 32, loops.workspace}, Condense{cells_});
}

void CellMatrices::reduce(const Segment* right, Segment* reduced, const Segment* jumps) const {
  const Cells of = cells_;
  launch_on_elements(
      "rarefy::reduce_right_side", of.size(), KOKKOS_LAMBDA(int point) {
        Segment sum = of.times_inner(point, right);
        if (point >= of.inner) sum = sum + right[point];
        const Cell& cell = of.around(point);
        for (int j = 0; jumps != nullptr && j < cell.outer; ++j) {
          const Segment& jump = jumps[cell.first_outer + j];
          if (!jump.is_zero()) sum = sum - of.row(point)[cell.inner + j].onto({}, jump);
        }
        reduced[point] = sum;
      });
}

void CellMatrices::expand(const Segment* reduced, Segment* solution) const {
  const Cells of = cells_;
  launch_on_elements(
      "rarefy::expand_solution", of.inner,
      KOKKOS_LAMBDA(int point) { solution[point] = reduced[point] - of.times_outer(point, solution + of.inner); });
}

}  // namespace rarefy
