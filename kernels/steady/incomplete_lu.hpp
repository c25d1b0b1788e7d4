// The incomplete block LU factors (D + L) D^-1 (D + U) of a matrix that joins each element to its four neighbours.
// Only D differs from the matrix's own blocks. Each launch takes the elements of one diagonal of the mesh.
#pragma once

#include "kernels/backend/launch.hpp"
#include "kernels/steady/dense_blocks.hpp"
#include "kernels/steady/unknowns.hpp"

namespace rarefy::kernels {

struct IncompleteLu {
  enum Band : int { own = 4, inverse, bands };  // those before are the neighbours', by 2 * axis + side

  // (element, band, column, row): transposed, and padded to whole packs, so that a product is a loop over packs.
  Span<double****> blocks;
  Diagonal diagonal;

  KOKKOS_FORCEINLINE_FUNCTION int element(int item) const {
    const int row = diagonal.first_row() + item;
    return diagonal.element(row, diagonal.number - row);
  }
  // Calls body(neighbour, its band) for those on one side that are here. Periodic ends stay apart.
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each_neighbour(int of, Side side, const Body& body) const {
    const int step = side == left ? -1 : 1;
    const int column = (of + diagonal.skipped) % diagonal.columns + step;
    const auto is_here = [&](int other) { return other >= 0 && other < diagonal.elements; };
    if (column >= 0 && column < diagonal.columns && is_here(of + step)) body(of + step, static_cast<int>(side));
    if (is_here(of + step * diagonal.columns)) body(of + step * diagonal.columns, 2 + side);
  }
};

struct FactoriseDiagonal : IncompleteLu {
  KOKKOS_FUNCTION void operator()(const Team& team, double* /*scratch*/) const {
    const int e = element(team.league_rank());
    if (e < 0) return;
    const auto block = [&](int of, int band) { return dense::block(blocks, of, band); };
    const dense::Matrix result = block(e, inverse);
    each_neighbour(e, left, [&](int lower, int band) {
      dense::multiply(team, 1, block(lower, band + 1), block(lower, inverse), 0, result);
      dense::multiply(team, -1, result, block(e, band), 1, block(e, own));
    });
    dense::factorise(team, block(e, own));
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, result.extent_int(0)), [&](int i) {
      for (int j = 0; j < result.extent_int(1); ++j) result(i, j) = i == j ? 1 : 0;
    });
    team.team_barrier();
    dense::divide(team, block(e, own), result);
  }
};

// Forwards, x = D^-1 (x - L x), from the left side; then backwards, x -= D^-1 U x, from the right.
struct SolveDiagonal : IncompleteLu {
  Side from;
  Span<double**> values;  // (element, row)

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int item) const {
    using Pack = typename Lanes::Pack;
    const int e = element(item);
    if (e < 0) return;
    const int size = values.extent_int(1);
    double* x = &values(e, 0);
    double* rest = lanes.scratch;
    const auto product = [&](int band, const double* vector, int i) {
      const double* column = &blocks(e, band, 0, i);
      Pack even(0.0);
      Pack odd(0.0);
      for (int j = 0; j < size; j += 2) {
        even += vector[j] * Lanes::load(column + j * size);
        odd += vector[j + 1] * Lanes::load(column + (j + 1) * size);
      }
      return even + odd;
    };
    lanes.each_velocity_of_element(0, size, [&](int i) {
      Pack sum = from == left ? Lanes::load(x + i) : Pack(0.0);
      each_neighbour(e, from, [&](int other, int band) { sum -= product(band, &values(other, 0), i); });
      Lanes::store(rest + i, sum);
    });
    lanes.each_velocity_of_element(0, size, [&](int i) {
      Lanes::store(x + i, product(inverse, rest, i) + (from == left ? Pack(0.0) : Lanes::load(x + i)));
    });
  }
};

}  // namespace rarefy::kernels
