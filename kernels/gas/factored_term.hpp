// Evaluates a modulated Gaussian on the grid. In a plane it is a short sum of products,
//   sum over q of  a_q(v_x) eta^q exp(-eta^2 / 2).
// Each a_q is filled into a table once, and then costs one multiply-add for each unknown.
// About an axis, a shorter such sum multiplies (zeta^2 - 1) / 2. In three dimensions it runs over the powers of zeta
// too.
#pragma once

#include "kernels/backend/scratch.hpp"
#include "kernels/gas/modulated_maxwellian.hpp"

namespace rarefy::kernels {

// The tables of one part of a term.
template <class S, int Degree>
inline constexpr int columns_of = S::axes == 1 ? 0 : terms_below<S::axes - 1>(Degree + 1);

// The scratch of one thread, for one Gaussian and one term at a time.
template <class S, class Real>
struct TermMemory {
  Real* gaussian;
  Real* columns;  // (part, column, entry along x)

  KOKKOS_FORCEINLINE_FUNCTION TermMemory(Scratch& scratch, const Velocities& grid)
      : gaussian(scratch.take_own<Real>(gaussian_size(grid))),
        columns(scratch.take_own<Real>(columns_of<S, 3> * ModulatedGaussian<S, 3>::parts * grid.factors.size[0])) {}

  // For a Gaussian whose factors lie elsewhere.
  KOKKOS_FORCEINLINE_FUNCTION Real* room_to_spread(const Velocities& grid) const {
    return gaussian + grid.factors.total_size();
  }
};

template <class S, int Degree, class Lanes>
class FactoredTerm {
 public:
  using Real = typename Lanes::Real;
  using Pack = typename Lanes::Pack;

  // Of one lane of `term` and M.
  template <class N>
  KOKKOS_FORCEINLINE_FUNCTION FactoredTerm(const Lanes& lanes, const Velocities& grid,
                                           const ModulatedGaussian<S, Degree, N>& term, const MaxwellianOf<N>& M,
                                           int lane, const Product<S::axes, Lanes>& gaussian, Real* columns)
      : term_(in_precision<Real>(term, lane)),
        gaussian_(gaussian),
        peculiar_(M, lane),
        v_(grid.v<Real>(0)),
        columns_(columns),
        column_size_(grid.factors.size[0]),
        size_(grid.size) {
    if constexpr (S::axes > 1) {
      const Real* points = grid.tables.as<Real>().factor_points;
      lanes.each_velocity(column_size_, [&](int i) {
        const Pack xi = peculiar_(0, Lanes::load(points + i));
        const Pack factor = Lanes::load(gaussian.x + i);
        unrolled<ModulatedGaussian<S, Degree>::parts>([&](int part) {
          each_column<S::axes, Degree>(term_.degree(part), [&](int y, int z) {
            Lanes::store(columns + column(part, y, z) + i, term_.column(part, y, z, xi) * factor);
          });
        });
      });
    }
  }

  // h += the term at velocity j, for each reduced distribution.
  KOKKOS_FORCEINLINE_FUNCTION void add_to(int j, Pack* h) const {
    const Scaled<Pack> at = scaled_velocity<S, Lanes>(peculiar_, v_, size_, j);
    const Pack factor = Lanes::load(S::axes == 1 ? gaussian_.x + j : gaussian_.y + gaussian_.y_at[j]);
    const Real* columns = S::axes == 1 ? nullptr : columns_ + gaussian_.x_at[j];
    const auto of_column = [&](int part, int y, int z) {
      if constexpr (S::axes == 1) {
        return term_.column(part, y, z, at.xi.x);
      } else {
        return Lanes::load(columns + column(part, y, z));
      }
    };
    unrolled<S::distributions>([&](int r) { h[r] += term_.value(r, at.xi, at.around, of_column) * factor; });
  }

 private:
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int column(int part, int y, int z) const {
    return (part * columns_of<S, Degree> + (S::axes == 2 ? y : place_of_term<2>({y, z}))) * column_size_;
  }

  ModulatedGaussian<S, Degree, Real> term_;
  Product<S::axes, Lanes> gaussian_;
  Peculiar<Real> peculiar_;
  const Real *v_, *columns_;
  int column_size_, size_;
};

// The reduced distributions of a row at velocity j.
template <class S, class Lanes, class Real>
KOKKOS_FORCEINLINE_FUNCTION void load_reduced(const Real* row, int size, int j, typename Lanes::Pack* h) {
  RAREFY_UNROLL
  for (int r = 0; r < S::distributions; ++r) h[r] = Lanes::load(row + r * size + j);
}
template <class S, class Lanes, class Real>
KOKKOS_FORCEINLINE_FUNCTION void store_reduced(Real* row, int size, int j, const typename Lanes::Pack* h) {
  RAREFY_UNROLL
  for (int r = 0; r < S::distributions; ++r) Lanes::store(row + r * size + j, h[r]);
}

// values(j, h) for a sum, which makes  row += term  on the way. A term is whatever has `add_to`.
template <class S, class Lanes, class Term, class Real>
KOKKOS_FORCEINLINE_FUNCTION auto adding_to_row(const Term& term, Real* row, int size) {
  return [&term, row, size](int j, typename Lanes::Pack* h) {
    load_reduced<S, Lanes>(row, size, j, h);
    term.add_to(j, h);
    store_reduced<S, Lanes>(row, size, j, h);
  };
}

template <class S, class Lanes, class Term, class Real>
KOKKOS_FORCEINLINE_FUNCTION void add_to_row(const Lanes& lanes, const Velocities& grid, const Term& term, Real* row) {
  const auto add = adding_to_row<S, Lanes>(term, row, grid.size);
  lanes.each_velocity(grid.size, [&](int j) {
    typename Lanes::Pack h[S::distributions];
    add(j, h);
  });
}

}  // namespace rarefy::kernels
