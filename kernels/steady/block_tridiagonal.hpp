// Thomas's algorithm for a block-tridiagonal matrix, by one team.
#pragma once

#include <KokkosBatched_Gemm_Decl.hpp>
#include <KokkosBatched_Gemm_Serial_Impl.hpp>
#include <KokkosBatched_Gemm_Team_Impl.hpp>
#include <KokkosBatched_LU_Decl.hpp>
#include <KokkosBatched_LU_Serial_Impl.hpp>
#include <KokkosBatched_LU_Team_Impl.hpp>
#include <KokkosBatched_SolveLU_Decl.hpp>

#include "kernels/core/team_lanes.hpp"

namespace rarefy::kernels {

struct BlockTridiagonal {
  using Team = TeamPolicy::member_type;
  using Algorithms = KokkosBatched::Algo::Level3;
  using Algorithm = std::conditional_t<RAREFY_GPU, Algorithms::Unblocked, Algorithms::Blocked>;
  using Plain = KokkosBatched::Trans::NoTranspose;
  enum Band : int { lower, diagonal, upper };

  Span<double****> blocks;  // (element, band, row, column)
  Span<double**> values;    // (element, row): the right-hand side, and then the solution. Empty to factorise

  KOKKOS_FUNCTION void operator()(const Team& team) const { values.size() == 0 ? factorise(team) : solve(team); }

  KOKKOS_FORCEINLINE_FUNCTION Span<double**> block(int element, Band band) const {
    return Span<double**>(&blocks(element, band, 0, 0), blocks.extent(2), blocks.extent(3));
  }
  KOKKOS_FORCEINLINE_FUNCTION Span<double**> column(int element) const {
    return Span<double**>(&values(element, 0), values.extent(1), 1);
  }
  KOKKOS_FORCEINLINE_FUNCTION static void subtract_product(const Team& team, const Span<double**>& a,
                                                           const Span<double**>& b, const Span<double**>& from) {
    KokkosBatched::TeamGemm<Team, Plain, Plain, Algorithm>::invoke(team, -1.0, a, b, 1.0, from);
    team.team_barrier();
  }
  KOKKOS_FORCEINLINE_FUNCTION void divide(const Team& team, int element, const Span<double**>& b) const {
    KokkosBatched::TeamSolveLU<Team, Plain, Algorithm>::invoke(team, block(element, diagonal), b);
    team.team_barrier();
  }

  KOKKOS_FUNCTION void factorise(const Team& team) const {
    for (int e = 0; e < blocks.extent_int(0); ++e) {
      if (e > 0) subtract_product(team, block(e, lower), block(e - 1, upper), block(e, diagonal));
      KokkosBatched::TeamLU<Team, Algorithm>::invoke(team, block(e, diagonal));
      team.team_barrier();
      divide(team, e, block(e, upper));
    }
  }

  KOKKOS_FUNCTION void solve(const Team& team) const {
    for (int e = 0; e < blocks.extent_int(0); ++e) {
      if (e > 0) subtract_product(team, block(e, lower), column(e - 1), column(e));
      divide(team, e, column(e));
    }
    for (int e = blocks.extent_int(0) - 2; e >= 0; --e)
      subtract_product(team, block(e, upper), column(e + 1), column(e));
  }
};

inline void launch(const BlockTridiagonal& kernel) {
  Kokkos::parallel_for("rarefy::block_tridiagonal", TeamPolicy(1, RAREFY_GPU ? 128 : 1), kernel);
}

}  // namespace rarefy::kernels
