// Kokkos Kernels' dense algebra, by one team, which then waits for itself.
#pragma once

// First, since the race check adds the loops that Kokkos Kernels then calls.
#include "kernels/backend/parallel.hpp"
// Kokkos Kernels:
#include <KokkosBatched_Gemm_Decl.hpp>
#include <KokkosBatched_Gemm_Serial_Impl.hpp>
#include <KokkosBatched_Gemm_Team_Impl.hpp>
#include <KokkosBatched_LU_Decl.hpp>
#include <KokkosBatched_LU_Serial_Impl.hpp>
#include <KokkosBatched_LU_Team_Impl.hpp>
#include <KokkosBatched_SolveLU_Decl.hpp>

namespace rarefy::kernels::dense {

using Matrix = Span<double**>;
using Algorithms = KokkosBatched::Algo::Level3;
using Algorithm = std::conditional_t<RAREFY_GPU, Algorithms::Unblocked, Algorithms::Blocked>;
using Plain = KokkosBatched::Trans::NoTranspose;

inline constexpr int team_size = 128;

// Of blocks (element, band, row, column). It reads no entry, so the host may call it too.
KOKKOS_FORCEINLINE_FUNCTION Matrix block(const Span<double****>& blocks, int element, int band) {
  return Matrix(blocks.data() + element * blocks.stride(0) + band * blocks.stride(1), blocks.extent(2),
                blocks.extent(3));
}

// c = keep c + scale a b.
KOKKOS_INLINE_FUNCTION void multiply(const Team& team, double scale, const Matrix& a, const Matrix& b, double keep,
                                     const Matrix& c) {
  KokkosBatched::TeamGemm<Team, Plain, Plain, Algorithm>::invoke(team, scale, a, b, keep, c);
  team.team_barrier();
}

// In place, without pivoting.
KOKKOS_INLINE_FUNCTION void factorise(const Team& team, const Matrix& a) {
  KokkosBatched::TeamLU<Team, Algorithm>::invoke(team, a);
  team.team_barrier();
}

KOKKOS_INLINE_FUNCTION void divide(const Team& team, const Matrix& factors, const Matrix& b) {
  KokkosBatched::TeamSolveLU<Team, Plain, Algorithm>::invoke(team, factors, b);
  team.team_barrier();
}

}  // namespace rarefy::kernels::dense
