// Thomas's algorithm for some rows of a block-tridiagonal matrix, by one team. Each pass is a recurrence along the
// elements, which starts from what the same pass left in the element next to them.
#pragma once

#include "kernels/steady/dense_blocks.hpp"

namespace rarefy::kernels {

struct BlockTridiagonal {
  enum Band : int { lower, diagonal, upper };
  enum class Pass { factorise, forwards, backwards };

  Span<double****> blocks;  // (element, band, row, column)
  Span<double**> values;    // (element, row): the right-hand side, and then the solution
  Pass pass;
  dense::Matrix start;  // empty at the end of the mesh

  // What the pass leaves in an element.
  KOKKOS_FORCEINLINE_FUNCTION dense::Matrix result(int element) const {
    return pass == Pass::factorise ? block(element, upper)
                                   : dense::Matrix(values.data() + element * values.extent(1), values.extent(1), 1);
  }
  KOKKOS_FORCEINLINE_FUNCTION dense::Matrix block(int element, Band band) const {
    return dense::block(blocks, element, band);
  }

  KOKKOS_FUNCTION void operator()(const Team& team, double* /*scratch*/) const {
    const int elements = blocks.extent_int(0);
    dense::Matrix last = start;
    for (int step = 0; step < elements; ++step) {
      const int e = pass == Pass::backwards ? elements - 1 - step : step;
      if (last.size() > 0) {
        dense::multiply(team, -1, block(e, pass == Pass::backwards ? upper : lower), last, 1,
                        pass == Pass::factorise ? block(e, diagonal) : result(e));
      }
      if (pass == Pass::factorise) dense::factorise(team, block(e, diagonal));
      last = result(e);
      if (pass != Pass::backwards) dense::divide(team, block(e, diagonal), last);
    }
  }
};

inline void launch(const BlockTridiagonal& kernel) {
  launch_league("rarefy::block_tridiagonal", {1, dense::team_size, 1}, kernel);
}

}  // namespace rarefy::kernels
