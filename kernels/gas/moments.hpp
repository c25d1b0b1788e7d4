// Sums over the velocity grid.
#pragma once

#include "kernels/gas/gaussian.hpp"
#include "kernels/gas/polynomial.hpp"

namespace rarefy::kernels {

// The part of a polyatomic gas's energy, and of its flux, that is internal.
template <class N>
struct InternalOf {
  N energy;
  VectorOf<N> flux;
};
using Internal = InternalOf<double>;

template <class N>
KOKKOS_FORCEINLINE_FUNCTION InternalOf<N> operator+(const InternalOf<N>& a, const InternalOf<N>& b) {
  return {a.energy + b.energy, a.flux + b.flux};
}
KOKKOS_FORCEINLINE_FUNCTION Internal operator*(double s, const Internal& a) { return {s * a.energy, s * a.flux}; }

// The flux of U along each axis.
template <class N>
using FluxOf = VectorOf<ConservedOf<N>>;
using Flux = FluxOf<double>;

template <class N>
struct MomentsOf {
  ConservedOf<N> conserved;  // <m h>
  // <v m h>. On a line, that along y needs `tangential_energy`, and is otherwise left at zero.
  FluxOf<N> flux;
  InternalOf<N> internal;  // its energy is taken even without the fluxes
};
using Moments = MomentsOf<double>;

template <class N>
KOKKOS_FORCEINLINE_FUNCTION MomentsOf<N> operator+(const MomentsOf<N>& a, const MomentsOf<N>& b) {
  return {a.conserved + b.conserved, a.flux + b.flux, a.internal + b.internal};
}
KOKKOS_FORCEINLINE_FUNCTION Moments operator*(double s, const Moments& a) {
  return {s * a.conserved, s * a.flux, s * a.internal};
}
template <class N>
KOKKOS_FORCEINLINE_FUNCTION Moments in_lane(const MomentsOf<N>& a, int lane = 0) {
  Moments own{in_lane(a.conserved, lane), {}, {lane_of(a.internal.energy, lane), in_lane(a.internal.flux, lane)}};
  each_axis([&](int axis) { own.flux[axis] = in_lane(a.flux[axis], lane); });
  return own;
}

// <v_z^2 h>, as what the rest leaves of the energy. It is for two dimensions.
KOKKOS_FORCEINLINE_FUNCTION double flux_around(const Moments& h, double energy) {
  double rest = 2 * (energy - h.internal.energy);
  each_axis([&](int axis) { rest -= h.flux[axis].momentum[axis]; });
  return rest;
}

// From power(kind, powers) = <v^powers h_kind>. The directions that the grid does not resolve have their share in the
// reduced distributions. About an axis, that of `transverse_energy` includes the sum with v_z^2 / 2.
template <class S, bool WithFlux, class Power>
KOKKOS_FORCEINLINE_FUNCTION auto moments_from_powers(const Power& power) {
  using N = decltype(power(0, Powers{}));
  const auto times = [&](const Powers& given) {
    const auto more = [&](int axis, int by) { return power(plain, given.with(axis, given[axis] + by)); };
    ConservedOf<N> of{power(plain, given), {}, 0.5F * more(0, 2)};
    each_axis<S::axes>([&](int axis) {
      of.momentum[axis] = more(axis, 1);
      if (axis > 0) of.energy += 0.5F * more(axis, 2);
    });
    if (S::distributions > transverse_energy || S::is_axisymmetric) of.energy += power(transverse_energy, given);
    if (S::carries(tangential)) of.momentum.y = power(tangential, given);
    return of;
  };
  MomentsOf<N> result{times({}), {}, {}};
  if constexpr (S::is_polyatomic) result.internal.energy = power(internal, {});
  if constexpr (!WithFlux) return result;

  each_axis<S::axes>([&](int axis) {
    result.flux[axis] = times(Powers{}.with(axis, 1));
    if constexpr (S::is_polyatomic) result.internal.flux[axis] = power(internal, Powers{}.with(axis, 1));
  });
  if constexpr (S::carries(tangential_energy)) {
    result.flux.y = {result.conserved.momentum.y,
                     {result.flux.x.momentum.y, power(tangential_square, {})},
                     0.5F * power(tangential, {2}) + power(tangential_energy, {})};
  }
  if constexpr (S::carries(tangential_internal)) result.internal.flux.y = power(tangential_internal, {});
  return result;
}

// The sums that give a row's Moments. Explicit fused multiply-adds give every caller the same bits.
template <class S, bool WithFlux, class Lanes, bool IsLine = S::axes == 1>
class MomentSums;

// On a line they are those powers.
template <class S, bool WithFlux, class Lanes>
class MomentSums<S, WithFlux, Lanes, true> {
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
    return moments_from_powers<S, WithFlux>(
        [&](int kind, const Powers& of) { return sum[first(S::place(kind)) + of.x]; });
  }
};

// Otherwise it is quicker to sum the moments themselves.
template <class S, bool WithFlux, class Lanes>
class MomentSums<S, WithFlux, Lanes, false> {
  using Real = typename Lanes::Real;
  using Pack = typename Lanes::Pack;
  // Where each begins. Only a polyatomic gas has the inner ones.
  enum : int { mass, momentum, energy = momentum + S::axes, inner, stress = inner + (S::is_polyatomic ? 1 : 0) };
  enum : int { energy_flux = stress + triangle(S::axes), inner_flux = energy_flux + S::axes };

  const Real *weights_, *v_;
  int size_;

 public:
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int count() {
    return WithFlux ? inner_flux + (S::is_polyatomic ? S::axes : 0) : stress;
  }

  KOKKOS_FORCEINLINE_FUNCTION explicit MomentSums(const Velocities& grid)
      : weights_(grid.weights<Real>()), v_(grid.v<Real>(0)), size_(grid.size) {}

  KOKKOS_FORCEINLINE_FUNCTION void add(int j, const Pack* h, Pack* sum) const {
    const auto add_to = [&](int i, const Pack& a, const Pack& b) { sum[i] = Lanes::fma(a, b, sum[i]); };
    const Pack w = Lanes::load(weights_ + j);
    const auto v = load_velocity<S::axes, Lanes>(v_, size_, j);
    const Pack kinetic = Lanes::load(weights_ + size_ + j);
    Pack he = kinetic * h[plain];
    if constexpr (S::carries(transverse_energy)) he = Lanes::fma(kinetic, h[plain], h[transverse_energy]);
    const Pack weighed = w * h[plain];
    add_to(mass, w, h[plain]);
    add_to(energy, w, he);
    if constexpr (S::is_polyatomic) add_to(inner, w, h[S::place(internal)]);
    each_axis<S::axes>([&](int axis) {
      add_to(momentum + axis, weighed, v[axis]);
      if constexpr (WithFlux) {
        each_axis<S::axes>([&](int other) {
          if (other >= axis) add_to(stress + in_triangle(axis, other), weighed * v[axis], v[other]);
        });
        add_to(energy_flux + axis, w * he, v[axis]);
        if constexpr (S::is_polyatomic) add_to(inner_flux + axis, w * h[S::place(internal)], v[axis]);
      }
    });
  }
  template <class N>
  KOKKOS_FORCEINLINE_FUNCTION static MomentsOf<N> moments(const N* of) {
    MomentsOf<N> result{{of[mass], {}, of[energy]}, {}, {}};
    if constexpr (S::is_polyatomic) result.internal.energy = of[inner];
    each_axis<S::axes>([&](int axis) {
      result.conserved.momentum[axis] = of[momentum + axis];
      if constexpr (WithFlux) {
        ConservedOf<N>& flux = result.flux[axis] = {of[momentum + axis], {}, of[energy_flux + axis]};
        each_axis<S::axes>([&](int other) { flux.momentum[other] = of[stress + in_triangle(axis, other)]; });
        if constexpr (S::is_polyatomic) result.internal.flux[axis] = of[inner_flux + axis];
      }
    });
    return result;
  }
};

// Over some of the velocities. values(j, h) puts the reduced distributions at velocity j into h. It may store what it
// computes, so a loop that writes a row takes its moments on the way.
template <class S, bool WithFlux = true, class Lanes, class Values>
KOKKOS_FORCEINLINE_FUNCTION MomentsOf<typename Lanes::Real> integrate_over(const Lanes& lanes, const Velocities& grid,
                                                                           const Run& run, const Values& values) {
  using Summing = MomentSums<S, WithFlux, Lanes>;
  const Summing summing(grid);
  const auto sums = lanes.template sum<Summing::count()>(run.count, [&](int i, typename Lanes::Pack* sum) {
    typename Lanes::Pack h[S::distributions];
    values(run.first + i, h);
    summing.add(run.first + i, h, sum);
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

// <c c h> and <c (|c|^2 / 2 + I) h>, with c = v - u. On a line the stress yy is left at zero, and the
// heat along y needs `tangential_energy`.
template <class N>
struct StressAndHeatOf {
  SymmetricOf<N> stress;
  VectorOf<N> heat;
  InternalOf<N> internal;  // <I h> and <c I h>
};
using StressAndHeat = StressAndHeatOf<double>;

KOKKOS_FORCEINLINE_FUNCTION StressAndHeat operator+(const StressAndHeat& a, const StressAndHeat& b) {
  return {a.stress + b.stress, a.heat + b.heat, a.internal + b.internal};
}
KOKKOS_FORCEINLINE_FUNCTION StressAndHeat operator*(double s, const StressAndHeat& a) {
  return {s * a.stress, s * a.heat, s * a.internal};
}

// The square of a stress and a heat flux, beside the pressure. That along y is left out, which a line lacks.
KOKKOS_INLINE_FUNCTION double squared_departure(const Primitive& w, const StressAndHeat& of) {
  double sum = dot(of.heat, of.heat) / w.temperature;
  for (int i = 0; i < triangle(max_axes); ++i) sum += i == in_triangle(1, 1) ? 0 : of.stress.of[i] * of.stress.of[i];
  return sum / std::pow(w.density * w.temperature, 2);
}

// What stands for f - M at a node, where that is not kept.
struct DepartureSums {
  StressAndHeat closure;
  Conserved moments;
  double negative_f;  // the greatest -f
};

template <class S, class N>
KOKKOS_FORCEINLINE_FUNCTION StressAndHeatOf<N> stress_and_heat(const MaxwellianOf<N>& M, const MomentsOf<N>& h) {
  StressAndHeatOf<N> of{{}, {}, {h.internal.energy, {}}};
  each_axis<S::carries(tangential_energy) ? 2 : S::axes>([&](int axis) {
    const ConservedOf<N> along = seen_from(h.flux[axis] - M.u[axis] * h.conserved, M.u);
    for (int other = axis; axis < S::axes && other < S::components; ++other)
      of.stress(axis, other) = along.momentum[other];
    of.heat[axis] = along.energy;
    if constexpr (S::is_polyatomic) of.internal.flux[axis] = h.internal.flux[axis] - M.u[axis] * h.internal.energy;
  });
  return of;
}

// The same of the Navier-Stokes fluxes, which carry no mass. The internal part is left at zero.
KOKKOS_INLINE_FUNCTION StressAndHeat viscous_stress_and_heat(const Vector& u, const Flux& flux) {
  StressAndHeat of{};
  for (int axis = 0; axis < max_axes; ++axis) {
    for (int other = axis; other < max_axes; ++other) of.stress(axis, other) = flux[axis].momentum[other];
    of.heat[axis] = flux[axis].energy - dot(u, flux[axis].momentum);
  }
  return of;
}

}  // namespace rarefy::kernels
