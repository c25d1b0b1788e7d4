// Sums over the velocity grid.
#pragma once

#include "kernels/gas/gaussian.hpp"

namespace rarefy::kernels {

// The part of a polyatomic gas's energy, and of its flux, that is internal.
template <class N>
struct InternalOf {
  N energy, flux_x, flux_y;
};
using Internal = InternalOf<double>;

template <class N>
KOKKOS_FORCEINLINE_FUNCTION InternalOf<N> operator+(const InternalOf<N>& a, const InternalOf<N>& b) {
  return {a.energy + b.energy, a.flux_x + b.flux_x, a.flux_y + b.flux_y};
}
KOKKOS_FORCEINLINE_FUNCTION Internal operator*(double s, const Internal& a) {
  return {s * a.energy, s * a.flux_x, s * a.flux_y};
}

template <class N>
struct MomentsOf {
  ConservedOf<N> conserved;  // <m h>
  // <v m h>. On a line, that along y needs `tangential_energy`, and is otherwise left at zero.
  ConservedOf<N> flux_x, flux_y;
  InternalOf<N> internal;  // its energy is taken even without the fluxes

  KOKKOS_FORCEINLINE_FUNCTION const ConservedOf<N>& flux(int axis) const { return axis == 0 ? flux_x : flux_y; }
};
using Moments = MomentsOf<double>;

template <class N>
KOKKOS_FORCEINLINE_FUNCTION MomentsOf<N> operator+(const MomentsOf<N>& a, const MomentsOf<N>& b) {
  return {a.conserved + b.conserved, a.flux_x + b.flux_x, a.flux_y + b.flux_y, a.internal + b.internal};
}
KOKKOS_FORCEINLINE_FUNCTION Moments operator*(double s, const Moments& a) {
  return {s * a.conserved, s * a.flux_x, s * a.flux_y, s * a.internal};
}
template <class N>
KOKKOS_FORCEINLINE_FUNCTION Moments in_lane(const MomentsOf<N>& a, int lane = 0) {
  const Internal own{lane_of(a.internal.energy, lane), lane_of(a.internal.flux_x, lane),
                     lane_of(a.internal.flux_y, lane)};
  return {in_lane(a.conserved, lane), in_lane(a.flux_x, lane), in_lane(a.flux_y, lane), own};
}

// <v_z^2 h>, as what the rest leaves of the energy. Only in two dimensions.
KOKKOS_FORCEINLINE_FUNCTION double flux_around(const Moments& h, double energy) {
  return 2 * (energy - h.internal.energy) - h.flux_x.x - h.flux_y.y;
}

// From power(kind, a, b) = <v_x^a v_y^b h_kind>. The directions that the grid does not resolve have their share in the
// reduced distributions. About an axis, that of `transverse_energy` includes the sum with v_z^2 / 2.
template <class S, bool WithFlux, class Power>
KOKKOS_FORCEINLINE_FUNCTION auto moments_from_powers(const Power& power) {
  using N = decltype(power(0, 0, 0));
  const auto times = [&](int a, int b) {
    ConservedOf<N> of{power(plain, a, b), power(plain, a + 1, b), N(0), 0.5F * power(plain, a + 2, b)};
    if (S::axes == 2) of.energy += 0.5F * power(plain, a, b + 2);
    if (S::distributions > transverse_energy || S::is_axisymmetric) of.energy += power(transverse_energy, a, b);
    if (S::axes == 2) of.y = power(plain, a, b + 1);
    if (S::carries(tangential)) of.y = power(tangential, a, 0);
    return of;
  };
  MomentsOf<N> result{times(0, 0), {}, {}, {}};
  if constexpr (WithFlux) result.flux_x = times(1, 0);
  if constexpr (WithFlux && S::axes == 2) result.flux_y = times(0, 1);
  if constexpr (WithFlux && S::carries(tangential_energy)) {
    result.flux_y = {result.conserved.y, result.flux_x.y, power(tangential_square, 0, 0),
                     0.5F * power(tangential, 2, 0) + power(tangential_energy, 0, 0)};
  }
  if constexpr (S::is_polyatomic) result.internal.energy = power(internal, 0, 0);
  if constexpr (WithFlux && S::is_polyatomic) {
    result.internal.flux_x = power(internal, 1, 0);
    if constexpr (S::axes == 2) result.internal.flux_y = power(internal, 0, 1);
    if constexpr (S::carries(tangential_internal)) result.internal.flux_y = power(tangential_internal, 0, 0);
  }
  return result;
}

// The sums that give a row's Moments. Explicit fused multiply-adds give every caller the same bits.
template <class S, bool WithFlux, class Lanes, int Axes = S::axes>
class MomentSums;

// On a line they are those powers.
template <class S, bool WithFlux, class Lanes>
class MomentSums<S, WithFlux, Lanes, 1> {
  using Real = typename Lanes::Real;
  using Pack = typename Lanes::Pack;

  KOKKOS_FORCEINLINE_FUNCTION static constexpr int powers(int r) {
    if (S::kind(r) == internal) return WithFlux ? 2 : 1;
    if (r > tangential) return WithFlux ? 1 : 0;
    if (r == tangential && WithFlux && S::carries(tangential_energy)) return 3;
    return (r == plain ? 3 : 1) + (WithFlux ? 1 : 0);
  }
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int first(int r) {
    return (r > 0 ? powers(0) : 0) + (r > 1 ? powers(1) : 0) + (r > 2 ? powers(2) : 0) + (r > 3 ? powers(3) : 0) +
           (r > 4 ? powers(4) : 0) + (r > 5 ? powers(5) : 0) + (r > 6 ? powers(6) : 0);
  }

  const Real* weights_;
  int size_;

 public:
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int count() { return first(S::distributions); }

  KOKKOS_FORCEINLINE_FUNCTION explicit MomentSums(const Velocities& grid)
      : weights_(grid.weights<Real>()), size_(grid.size) {}

  KOKKOS_FORCEINLINE_FUNCTION void add(int j, const Pack* h, Pack* sum) const {
    RAREFY_UNROLL
    for (int r = 0; r < S::distributions; ++r) {
      RAREFY_UNROLL
      for (int p = 0; p < 4; ++p) {
        if (p < powers(r))
          sum[first(r) + p] = Lanes::fma(Lanes::load(weights_ + p * size_ + j), h[r], sum[first(r) + p]);
      }
    }
  }
  template <class N>
  KOKKOS_FORCEINLINE_FUNCTION static MomentsOf<N> moments(const N* sum) {
    return moments_from_powers<S, WithFlux>([&](int kind, int a, int /*b*/) { return sum[first(S::place(kind)) + a]; });
  }
};

// In a plane it is quicker to sum the moments themselves.
template <class S, bool WithFlux, class Lanes>
class MomentSums<S, WithFlux, Lanes, 2> {
  using Real = typename Lanes::Real;
  using Pack = typename Lanes::Pack;
  enum : int { mass, x, y, energy, inner };  // the last only of a polyatomic gas, and then the fluxes
  enum : int { xx = S::is_polyatomic ? inner + 1 : energy + 1, xy, yy, energy_x, energy_y, inner_x, inner_y };

  const Real *weights_, *v_;
  int size_;

 public:
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int count() {
    return WithFlux ? (S::is_polyatomic ? inner_y : energy_y) + 1 : xx;
  }

  KOKKOS_FORCEINLINE_FUNCTION explicit MomentSums(const Velocities& grid)
      : weights_(grid.weights<Real>()), v_(grid.v<Real>(0)), size_(grid.size) {}

  KOKKOS_FORCEINLINE_FUNCTION void add(int j, const Pack* h, Pack* sum) const {
    const auto add_to = [&](int i, const Pack& a, const Pack& b) { sum[i] = Lanes::fma(a, b, sum[i]); };
    const Pack w = Lanes::load(weights_ + j);
    const Pack vx = Lanes::load(v_ + j);
    const Pack vy = Lanes::load(v_ + size_ + j);
    const Pack kinetic = Lanes::load(weights_ + size_ + j);
    Pack he = kinetic * h[plain];
    if constexpr (S::carries(transverse_energy)) he = Lanes::fma(kinetic, h[plain], h[transverse_energy]);
    const Pack hx = h[plain] * vx;
    const Pack hy = h[plain] * vy;
    add_to(mass, w, h[plain]);
    add_to(x, w, hx);
    add_to(y, w, hy);
    add_to(energy, w, he);
    if constexpr (S::is_polyatomic) add_to(inner, w, h[S::place(internal)]);
    if constexpr (WithFlux) {
      add_to(xx, w * vx, hx);
      add_to(xy, w * vx, hy);
      add_to(yy, w * vy, hy);
      add_to(energy_x, w * vx, he);
      add_to(energy_y, w * vy, he);
    }
    if constexpr (WithFlux && S::is_polyatomic) {
      add_to(inner_x, w * vx, h[S::place(internal)]);
      add_to(inner_y, w * vy, h[S::place(internal)]);
    }
  }
  template <class N>
  KOKKOS_FORCEINLINE_FUNCTION static MomentsOf<N> moments(const N* of) {
    MomentsOf<N> result{{of[mass], of[x], of[y], of[energy]}, {}, {}, {}};
    if constexpr (WithFlux) {
      result.flux_x = {of[x], of[xx], of[xy], of[energy_x]};
      result.flux_y = {of[y], of[xy], of[yy], of[energy_y]};
    }
    if constexpr (S::is_polyatomic) result.internal.energy = of[inner];
    if constexpr (WithFlux && S::is_polyatomic) {
      result.internal.flux_x = of[inner_x];
      result.internal.flux_y = of[inner_y];
    }
    return result;
  }
};

// Over some of the velocities. values(j, h) puts the reduced distributions at velocity j into h. It may store what it
// computes, so a loop that writes a row takes its moments on the way.
template <class S, bool WithFlux = true, class Lanes, class Values>
KOKKOS_FORCEINLINE_FUNCTION MomentsOf<typename Lanes::Real> integrate_over(const Lanes& lanes, const Velocities& grid,
                                                                           const Flight& flight, const Values& values) {
  using Summing = MomentSums<S, WithFlux, Lanes>;
  const Summing summing(grid);
  const auto sums = lanes.template sum<Summing::count()>(flight.count, [&](int i, typename Lanes::Pack* sum) {
    typename Lanes::Pack h[S::distributions];
    values(flight[i], h);
    summing.add(flight[i], h, sum);
  });
  return Summing::moments(sums.of);
}

// Over all, of value(r, j).
template <class S, bool WithFlux = true, class Lanes, class Value>
KOKKOS_FORCEINLINE_FUNCTION auto integrate(const Lanes& lanes, const Velocities& grid, const Value& value) {
  return integrate_over<S, WithFlux>(lanes, grid, grid.all(), [&](int j, typename Lanes::Pack* h) {
    RAREFY_UNROLL
    for (int r = 0; r < S::distributions; ++r) h[r] = value(r, j);
  });
}

template <class S, bool WithFlux = true, class Lanes, class Real>
KOKKOS_FORCEINLINE_FUNCTION auto integrate_row(const Lanes& lanes, const Velocities& grid, const Real* row) {
  const int size = grid.size;
  return integrate<S, WithFlux>(lanes, grid, [&](int r, int j) { return Lanes::load(row + r * size + j); });
}

// <m row>.
template <class S, class Lanes, class Real>
KOKKOS_FORCEINLINE_FUNCTION ConservedOf<Real> conserved_moments(const Lanes& lanes, const Velocities& grid,
                                                                const Real* row) {
  return integrate_row<S, false>(lanes, grid, row).conserved;
}

// <c c h> and <c (|c|^2 / 2 + I) h>, with c = v - u. On a line yy is left at zero, and heat_y needs
// `tangential_energy`.
template <class N>
struct StressAndHeatOf {
  N xx, xy, yy, heat_x, heat_y;
  InternalOf<N> internal;  // <I h> and <c I h>
};
using StressAndHeat = StressAndHeatOf<double>;

template <class S, class N>
KOKKOS_FORCEINLINE_FUNCTION StressAndHeatOf<N> stress_and_heat(const MaxwellianOf<N>& M, const MomentsOf<N>& h) {
  const ConservedOf<N> along_x = seen_from(h.flux_x - M.ux * h.conserved, M.ux, M.uy);
  const ConservedOf<N> along_y = seen_from(h.flux_y - M.uy * h.conserved, M.ux, M.uy);
  constexpr bool has_heat_y = S::axes == 2 || S::carries(tangential_energy);
  StressAndHeatOf<N> of{
      along_x.x, along_x.y, S::axes == 2 ? along_y.y : N(0), along_x.energy, has_heat_y ? along_y.energy : N(0), {}};
  if constexpr (S::is_polyatomic) {
    const InternalOf<N>& own = h.internal;
    of.internal = {own.energy, own.flux_x - M.ux * own.energy, has_heat_y ? own.flux_y - M.uy * own.energy : N(0)};
  }
  return of;
}

// The same of the Navier-Stokes fluxes, which carry no mass. The internal part is left at zero.
inline StressAndHeat viscous_stress_and_heat(double ux, double uy, const Conserved& along_x, const Conserved& along_y) {
  const auto heat = [&](const Conserved& of) { return of.energy - ux * of.x - uy * of.y; };
  return {along_x.x, along_x.y, along_y.y, heat(along_x), heat(along_y), {}};
}

}  // namespace rarefy::kernels
