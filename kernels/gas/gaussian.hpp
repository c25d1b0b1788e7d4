// The Gaussian exp(-(xi^2 + eta^2) / 2) on the grid. Both are products over the axes, so N^2 values take about 2 N
// exponentials, and the grid's sums of any polynomial times the Gaussian follow from a few sums along each axis.
// Where the grid resolves v_z, the second factor is exp(-(eta^2 + zeta^2) / 2).
#pragma once

#include "kernels/gas/maxwellian.hpp"
#include "kernels/gas/shape.hpp"

namespace rarefy::kernels {

// On a uniform line each pack of the Gaussian is the one before times a ratio, which itself changes by a constant
// factor. Walking outwards from the middle of the grid, the tails underflow to zero and harm nothing.
// Returns false where exponentials are as quick, or where the gas is too far from the middle to start there.
template <class Lanes, class Real>
KOKKOS_FORCEINLINE_FUNCTION bool fill_by_recurrence(const Velocities& grid, const Peculiar<Real>& peculiar, Real* row) {
  using Pack = typename Lanes::Pack;
  constexpr int width = Lanes::width;
  const int size = grid.size;
  const int start = grid.sector[1];
  const Real stride = static_cast<Real>(width * grid.spacing) * peculiar.inverse_sigma;
  if (size <= 3 * width || stride == 0) return false;
  if (!(absolute(peculiar.centre.x) * peculiar.inverse_sigma + stride < (is_single<Real> ? 7 : 16))) return false;

  const Pack xi = peculiar(0, Lanes::load(grid.v<Real>(0) + start));
  const Pack first = Lanes::exp(-0.5F * xi * xi);
  const Pack forwards = Lanes::exp(-stride * (xi + 0.5F * stride));
  const Pack factor = Lanes::exp(Pack(-stride * stride));

  Pack value = first;
  Pack ratio = forwards;
  Lanes::store(row + start, value);
  for (int j = start + width; j < size; j += width, ratio *= factor) Lanes::store(row + j, value *= ratio);
  value = first;
  ratio = factor / forwards;
  for (int j = start - width; j >= 0; j -= width, ratio *= factor) Lanes::store(row + j, value *= ratio);
  return true;
}

// Fills the tables of exp(-xi^2 / 2) and exp(-eta^2 / 2), for the Maxwellian in one lane of M.
template <class S, class Lanes, class N, class Real>
KOKKOS_FORCEINLINE_FUNCTION void fill_factors(const Lanes& lanes, const Velocities& grid, const MaxwellianOf<N>& M,
                                              int lane, Real* factors) {
  const Peculiar<Real> peculiar(M, lane);
  if constexpr (S::axes == 1 && Lanes::width > 1) {
    if (fill_by_recurrence<Lanes>(grid, peculiar, factors)) return;
  }
  for (int axis = 0; axis < smaller(S::axes, 2); ++axis) {
    const Real* points = grid.tables.as<Real>().factor_points + grid.factors.start(axis);
    Real* table = factors + grid.factors.start(axis);
    const int size = grid.factors.size[axis];
    lanes.each_velocity(size, [&](int i) {
      const auto z = peculiar(axis, Lanes::load(points + i));
      auto exponent = -0.5F * z * z;
      if (S::resolved == 3 && axis == 1) {
        const auto zeta = peculiar(2, Lanes::load(points + size + i));
        exponent -= 0.5F * zeta * zeta;
      }
      Lanes::store(table + i, Lanes::exp(exponent));
    });
  }
}

// A function a(v_x) b(v_y), ready to be looked up.
template <int Axes, class Lanes>
struct Product {
  using Real = typename Lanes::Real;

  const Real* x;
  const Real* y;
  const int* x_at;
  const int* y_at;

  // `room` holds the factor along y, if that had to be spread out.
  KOKKOS_FORCEINLINE_FUNCTION Product(const Velocities& grid, const Real* factors, const Real* room)
      : x(factors),
        y(Lanes::width > 1 && grid.factors.spread_size > 0 ? room : factors + grid.factors.size[0]),
        x_at(grid.factors.at),
        y_at(x_at + grid.size) {}

  KOKKOS_FORCEINLINE_FUNCTION typename Lanes::Pack operator()(int j) const {
    return Axes == 1 ? Lanes::load(x + j) : Lanes::load(x + x_at[j]) * Lanes::load(y + y_at[j]);
  }
  KOKKOS_FORCEINLINE_FUNCTION Real at_one_velocity(int j) const { return Axes == 1 ? x[j] : x[x_at[j]] * y[y_at[j]]; }
};

template <int Axes, class Lanes, class Real>
KOKKOS_FORCEINLINE_FUNCTION Product<Axes, Lanes> spread_out(const Velocities& grid, const Real* factors, Real* room) {
  if constexpr (Axes > 1 && Lanes::width > 1) {
    const int run = grid.factors.run;
    const int* from = grid.factors.from;
    const Rays rays = grid.rays;
    const Real* table = factors + grid.factors.size[0];
    for (int ray = 0; run > 0 && ray < rays.count; ++ray) {
      Real* line = room + ray * rays.block;
      for (int i = 0; i < rays.points; ++i, line += run) {
        const typename Lanes::Pack value(*table++);
        for (int n = 0; n < run; n += Lanes::width) Lanes::store(line + n, value);
      }
      for (int n = run * rays.points; n < rays.block; n += Lanes::width, line += Lanes::width)
        Lanes::store(line, typename Lanes::Pack(0));
    }
    for (int ray = 0; from != nullptr && ray < rays.count; ++ray) {
      for (int n = 0; n < rays.block; n += Lanes::width)
        Lanes::store(room + ray * rays.block + n, Lanes::gather(table + ray * rays.points, from + n));
    }
  }
  return {grid, factors, room};
}

// The scratch that one Gaussian takes.
KOKKOS_FORCEINLINE_FUNCTION int gaussian_size(const Velocities& grid) {
  return grid.factors.total_size() + grid.factors.spread_size;
}

template <class S, class Lanes, class N, class Real>
RAREFY_OUT_OF_LINE void fill_gaussian(const Lanes& lanes, const Velocities& grid, const MaxwellianOf<N>& M,
                                      Real* memory) {
  fill_factors<S>(lanes, grid, M, 0, memory);
  spread_out<S::axes, Lanes>(grid, memory, memory + grid.factors.total_size());
}

// The one that was filled into this memory.
template <int Axes, class Lanes, class Real>
KOKKOS_FORCEINLINE_FUNCTION Product<Axes, Lanes> gaussian_in(const Velocities& grid, const Real* memory) {
  return {grid, memory, memory + grid.factors.total_size()};
}

template <class S, class Lanes, class N, class Real>
KOKKOS_FORCEINLINE_FUNCTION Product<S::axes, Lanes> gaussian_of(const Lanes& lanes, const Velocities& grid,
                                                                const MaxwellianOf<N>& M, Real* memory) {
  fill_gaussian<Shape<S::axes, 1, S::is_axisymmetric>>(lanes, grid, M, memory);  // one copy for all gases
  return gaussian_in<S::axes, Lanes>(grid, memory);
}

// The sums of w z^p exp(-z^2 / 2) along each axis, where z is xi, eta or zeta. A cubic's heat flux needs the sixth
// power.
inline constexpr int gaussian_powers = 7;

// About an axis, those of eta come twice more: times the energy around it, (zeta^2 - 1) / 2, and times its square.
template <class S>
inline constexpr int sets_of_sums = S::is_axisymmetric ? 4 : S::axes;

template <class S>
KOKKOS_FORCEINLINE_FUNCTION constexpr int axis_of_set(int set) {
  return smaller(set, S::axes - 1);
}

template <class S, class N>
struct GaussianSums {
  N along[sets_of_sums<S>][gaussian_powers];

  // In three dimensions, those along y and along z are both taken over the whole second factor. Their product must
  // count it once.
  KOKKOS_FORCEINLINE_FUNCTION void separate() {
    if constexpr (S::axes == 3) {
      const N inverse = 1.0F / along[2][0];
      for (N& sum : along[2]) sum *= inverse;
    }
  }
};

template <class Real, class S, class N>
KOKKOS_FORCEINLINE_FUNCTION GaussianSums<S, Real> in_precision(const GaussianSums<S, N>& sums) {
  GaussianSums<S, Real> result;
  for (int set = 0; set < sets_of_sums<S>; ++set) {
    for (int p = 0; p < gaussian_powers; ++p) result.along[set][p] = sums.along[set][p];
  }
  return result;
}

// Adds one pack of a table to those sums.
template <class S, class Lanes>
class GaussianPowers {
 public:
  using Real = typename Lanes::Real;
  using Pack = typename Lanes::Pack;

  template <class N>
  KOKKOS_FORCEINLINE_FUNCTION GaussianPowers(const Velocities& grid, const MaxwellianOf<N>& M, int lane, int set,
                                             const Real* factors)
      : peculiar_(M, lane),
        points_(grid.tables.as<Real>().factor_points + grid.factors.start(smaller(set, 1))),
        weights_(grid.tables.as<Real>().factor_weights + grid.factors.start(smaller(set, 1))),
        table_(factors + grid.factors.start(smaller(set, 1))),
        set_(set),
        size_(grid.factors.size[smaller(set, 1)]) {}

  KOKKOS_FORCEINLINE_FUNCTION int size() const { return size_; }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i, Pack* sum) const {
    const int axis = axis_of_set<S>(set_);
    const Pack z = peculiar_(axis, Lanes::load(points_ + (axis == 2 ? size_ : 0) + i));
    const Pack square = z * z;
    Pack zeroth = Lanes::load(weights_ + i) * Lanes::load(table_ + i);
    if (S::is_axisymmetric && set_ > 1) {
      const Pack around = 0.5F * peculiar_.square_around(Lanes::load(points_ + size_ + i)) - 0.5F;
      zeroth *= set_ == 2 ? around : around * around;
    }
    const Pack second = zeroth * square;
    const Pack fourth = second * square;
    sum[0] += zeroth;
    sum[1] += zeroth * z;
    sum[2] += second;
    sum[3] += second * z;
    sum[4] += fourth;
    sum[5] += fourth * z;
    sum[6] += fourth * square;
  }

 private:
  Peculiar<Real> peculiar_;
  const Real *points_, *weights_, *table_;
  int set_, size_;
};

template <class S, class Lanes, class N, class Real>
KOKKOS_FORCEINLINE_FUNCTION GaussianSums<S, Real> gaussian_sums(const Lanes& lanes, const Velocities& grid,
                                                                const MaxwellianOf<N>& M, const Real* factors) {
  GaussianSums<S, Real> result;
  for (int set = 0; set < sets_of_sums<S>; ++set) {
    const GaussianPowers<S, Lanes> powers(grid, M, 0, set, factors);
    const auto sums = lanes.template sum<gaussian_powers>(powers.size(), powers);
    for (int p = 0; p < gaussian_powers; ++p) result.along[set][p] = sums[p];
  }
  result.separate();
  return result;
}

// The same without a Gaussian on the grid. `factors` is scratch for its tables.
template <class S, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION GaussianSums<S, double> sums_along_axes(const Lanes& lanes, const Velocities& grid,
                                                                    const Maxwellian& M, double* factors) {
  lanes.wait();  // for those that still sum the last one
  fill_factors<S>(lanes, grid, M, 0, factors);
  return gaussian_sums<S>(lanes, grid, M, factors);
}

}  // namespace rarefy::kernels
