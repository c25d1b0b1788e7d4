// Thomas's algorithm for a block-tridiagonal matrix, by one team.
#pragma once

#include "kernels/steady/dense_blocks.hpp"

namespace rarefy::kernels {

struct BlockTridiagonal {
  enum Band : int { lower, diagonal, upper };

  Span<double****> blocks;  // (element, band, row, column)
  Span<double**> values;    // (element, row): the right-hand side, and then the solution. Empty to factorise

  KOKKOS_FUNCTION void operator()(const dense::Team& team) const { values.size() == 0 ? factorise(team) : solve(team); }

  KOKKOS_FORCEINLINE_FUNCTION dense::Matrix block(int element, Band band) const {
    return dense::block(blocks, element, band);
  }
  KOKKOS_FORCEINLINE_FUNCTION dense::Matrix column(int element) const {
    return dense::Matrix(&values(element, 0), values.extent(1), 1);
  }

  KOKKOS_FUNCTION void factorise(const dense::Team& team) const {
    for (int e = 0; e < blocks.extent_int(0); ++e) {
      if (e > 0) dense::multiply(team, -1, block(e, lower), block(e - 1, upper), 1, block(e, diagonal));
      dense::factorise(team, block(e, diagonal));
      dense::divide(team, block(e, diagonal), block(e, upper));
    }
  }

  KOKKOS_FUNCTION void solve(const dense::Team& team) const {
    for (int e = 0; e < blocks.extent_int(0); ++e) {
      if (e > 0) dense::multiply(team, -1, block(e, lower), column(e - 1), 1, column(e));
      dense::divide(team, block(e, diagonal), column(e));
    }
    for (int e = blocks.extent_int(0) - 2; e >= 0; --e) {
      dense::multiply(team, -1, block(e, upper), column(e + 1), 1, column(e));
    }
  }
};

inline void launch(const BlockTridiagonal& kernel) {
  Kokkos::parallel_for("rarefy::block_tridiagonal", TeamPolicy(1, dense::team_size), kernel);
}

}  // namespace rarefy::kernels
