// Solves  (rate + v . grad) f = rate S  in one element, given the f that enters it, with the upwind DG operator of the
// direct solver. Each velocity has its own small system, and each lane solves one.
#pragma once

#include "kernels/dg/traces.hpp"
#include "kernels/sources/turning.hpp"
#include "kernels/steady/background.hpp"
#include "kernels/steady/nodes.hpp"

namespace rarefy::kernels {

// An element, and a range of velocities for which its upwind neighbours, and any rays before, are done.
struct SweepTask {
  int element, begin, end;
};

// How far f may fall below zero in an element: `depth` at the velocity u of its coldest gas, and less far from it,
// where a little f holds much energy.
struct NegativeTolerance {
  double depth;
  Vector u;
  double temperature;
};

struct SweepArrays {
  Domain domain;  // its Ends have the f that enters
  const SweepTask* tasks;
  Span<const SweepInput**> input;
  Span<const NegativeTolerance*> tolerances;  // (element)
  Background background;
  Distribution source, f;  // these may be one array
};

// Order is the number of nodes on a line, or 0 for any.
template <int Axes, int Order, class Real>
struct Sweep : SweepArrays {
  static constexpr const char* label = "rarefy::sweep";
  static constexpr int most_order = Order > 0 ? Order : max_nodes;
  static constexpr int most = raised(most_order, Axes);
  static constexpr int most_lines = Axes * raised(most_order, Axes - 1);
  static constexpr int most_distributions = Axes == 1 ? 7 : 3;

  // Where a line meets a face.
  struct Crossing {
    VectorOf<Real> metric;  // v . metric is the speed along the line
    Trace<Real> beyond;
  };

  // All that the velocities of a task share. Each equation is multiplied by its node's volume.
  struct Coefficients {
    Crossing crossings[most_lines][2];
    VectorOf<Real> metrics[Axes][most];
    Real rates[most];
    Real hoops[most];
    VectorOf<Real> u;
    Real depth[2], per_temperature;  // the NegativeTolerance, for the reduced distributions that have one
  };

  template <class Pack>
  struct System {
    Pack matrix[most][most];
    Pack right[most_distributions][most];
  };

  KOKKOS_FORCEINLINE_FUNCTION int order() const { return Order > 0 ? Order : domain.order; }
  KOKKOS_FORCEINLINE_FUNCTION int nodes() const { return raised(order(), Axes); }
  // The constant bound lets the loops over the reduced distributions unroll.
  KOKKOS_FORCEINLINE_FUNCTION bool has(int r) const { return r < most_distributions && r < domain.gas.distributions; }
  KOKKOS_FORCEINLINE_FUNCTION const BasisOf<Real>& basis() const { return *domain.operators.as<Real>().basis; }
  KOKKOS_FORCEINLINE_FUNCTION Real weight(int k) const { return weight_at<Axes>(basis(), order(), k); }
  KOKKOS_FORCEINLINE_FUNCTION int lines() const { return Axes * raised(order(), Axes - 1); }
  KOKKOS_FORCEINLINE_FUNCTION Line line_of(int element, int number) const {
    const int along_one = lines() / Axes;
    return make_line<Axes>(order(), element, number / along_one, number % along_one, domain.is_curved<Axes>());
  }

  template <class Lanes>
  KOKKOS_FUNCTION Coefficients* memory(Scratch& scratch) const {
    return scratch.take<Coefficients>(1);
  }

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, Coefficients* shared, int number) const {
    using Pack = typename Lanes::Pack;
    const SweepTask task = tasks[number];
    lanes.each_item(lines(), [&](int line) { prepare(line_of(task.element, line), *shared); });
    const Coefficients& of = *shared;
    const Real* rates = of.rates;
    const Real* components = domain.velocities.v<Real>(0);
    const int size = domain.velocities.size;
    const int row_size = domain.row_size();
    const Real* sources = source.row<Real>(task.element);
    Real* results = f.row<Real>(task.element);
    lanes.each_velocity_of_element(task.begin, task.end, [&](int j) {
      const auto v = load_velocity<Axes, Lanes>(components, size, j);
      const auto speed = [&](const VectorOf<Real>& along) { return dot<Axes>(along, v); };
      System<Pack> system;
      for (int k = 0; k < nodes(); ++k) {
        for (int m = 0; m < nodes(); ++m) system.matrix[k][m] = Pack(m == k ? rates[k] : 0);
        for (int r = 0; has(r); ++r) {
          const Real* at = sources + k * row_size + r * size + j;
          Lanes::prefetch(at, 128 / sizeof(Real));
          system.right[r][k] = rates[k] * Lanes::load(at);
        }
      }
      Pack loss(0);  // of a constant f, by collisions and outflow
      for (int k = 0; k < nodes(); ++k) loss += weight(k) * rates[k];
      if (Axes > 1 && domain.is_axisymmetric) loss += add_turning<Lanes>(of.hoops, results, j, system);
      const int count = lines();
      RAREFY_UNROLL
      for (int i = 0; i < count; ++i) {
        const Line line = line_of(task.element, i);
        const Pack outflow = add_line<Lanes>(line, of.crossings[i], of.metrics[line.axis], speed, j, system);
        loss += weight_at<Axes - 1>(basis(), order(), line.index) * outflow;
      }
      Pack level[most_distributions];  // the constant f with the element's balance
      const Pack per_loss = 1.0F / loss;
      for (int r = 0; has(r); ++r) {
        level[r] = Pack(0);
        for (int k = 0; k < nodes(); ++k) level[r] += weight(k) * system.right[r][k];
        level[r] *= per_loss;
      }
      eliminate(system);
      const Pack share = share_of_level<Lanes>(of, j, v, level, system);
      for (int r = 0; has(r); ++r) {
        for (int k = 0; k < nodes(); ++k) {
          const Pack& value = system.right[r][k];
          Lanes::store(results + k * row_size + r * size + j, value + share * (level[r] - value));
        }
      }
    });
  }

  KOKKOS_FORCEINLINE_FUNCTION void prepare(const Line& line, Coefficients& of) const {
    const double scale = line.is_curved ? 1 : domain.inverse_width(line);
    for (const Side side : {left, right}) {
      of.crossings[line.number][side] = {in_lane<Real>(scale * domain.face_metric(line, side)),
                                         trace_beyond<Real>(domain, f, line, side)};
    }
    for (int m = 0; m < order(); ++m) {
      const int k = line.node(m);
      of.metrics[line.axis][k] = in_lane<Real>(scale * domain.metric(line, m));
      if (line.axis > 0) continue;
      const double rate = input(line.element, k).rate;
      of.rates[k] = static_cast<Real>(line.is_curved ? rate / domain.scale(line, m) : rate);
      of.hoops[k] = static_cast<Real>(domain.hoop(line.element, k) / domain.scale(line, m));
    }
    if (line.number > 0) return;
    const NegativeTolerance tolerance = tolerances(line.element);
    of.depth[plain] = static_cast<Real>(f.inverse_unit * tolerance.depth);
    of.depth[transverse_energy] = static_cast<Real>(f.inverse_unit * tolerance.depth * tolerance.temperature);
    of.u = in_lane<Real>(tolerance.u);
    of.per_temperature = static_cast<Real>(0.25 / tolerance.temperature);
  }

  // Adds the weak derivative along a line, with what enters it on the right side. Returns the speed of what leaves.
  template <class Lanes, class Speed, class Pack>
  KOKKOS_FORCEINLINE_FUNCTION Pack add_line(const Line& line, const Crossing* ends, const VectorOf<Real>* metrics,
                                            const Speed& speed, int j, System<Pack>& system) const {
    const BasisOf<Real>& basis = this->basis();
    const Pack at_left = speed(ends[left].metric);
    const Pack at_right = speed(ends[right].metric);
    const Pack out_left = smaller(at_left, Pack(0));
    const Pack out_right = larger(at_right, Pack(0));
    for (int m = 0; m < order(); ++m) {
      const Pack inside = speed(metrics[line.node(m)]);
      const Pack to_left = basis.trace[left][m] * out_left;
      const Pack to_right = basis.trace[right][m] * out_right;
      for (int k = 0; k < order(); ++k) {
        Pack& entry = system.matrix[line.node(k)][line.node(m)];
        entry = entry + basis.volume[k][m] * inside + basis.lift[left][k] * to_left + basis.lift[right][k] * to_right;
      }
    }
    for (int r = 0; has(r); ++r) {
      const auto entering = [&](const Pack& inwards, Side side) {
        return Lanes::where_positive(
            inwards,
            [&] {
              const Trace<Real>& beyond = ends[side].beyond;
              const int i = r * domain.velocities.size + j;
              for (int m = 0; m < order(); ++m)
                Lanes::prefetch(beyond.nearest + m * beyond.stride + i, 128 / sizeof(Real));
              return inwards * beyond.template at<Lanes>(order(), i);
            },
            [] { return Pack(0); });
      };
      const Pack from_left = entering(at_left, left);
      const Pack from_right = entering(-at_right, right);
      for (int k = 0; k < order(); ++k) {
        Pack& sum = system.right[r][line.node(k)];
        sum = sum - basis.lift[left][k] * from_left + basis.lift[right][k] * from_right;
      }
    }
    return out_right - out_left;
  }

  // Likewise for the turning, with what the rays before bring.
  template <class Lanes, class Pack>
  KOKKOS_FORCEINLINE_FUNCTION Pack add_turning(const Real* hoops, const Real* rows, int j, System<Pack>& system) const {
    const TurningStencil<Real> stencil(domain.velocities, Turning::swept);
    const int row_size = domain.row_size();
    Pack weights[stencil.width];
    for (int i = 0; i < stencil.width; ++i) weights[i] = stencil.template weight<Lanes>(i, j);
    Real mean_hoop = 0;
    for (int k = 0; k < nodes(); ++k) {
      system.matrix[k][k] += hoops[k] * weights[0];
      for (int r = 0; r <= transverse_energy && has(r); ++r) {
        Pack brought(0);
        RAREFY_UNROLL
        for (int i = 1; i < stencil.width; ++i)
          brought -= weights[i] * Lanes::load(rows + k * row_size + r * domain.velocities.size + stencil.source(i, j));
        system.right[r][k] += hoops[k] * brought;
      }
      mean_hoop += weight(k) * hoops[k];
    }
    return mean_hoop * weights[0];
  }

  // Gauss's elimination. Upwind transport only takes energy out, so no pivots need be chosen.
  template <class Pack>
  KOKKOS_FORCEINLINE_FUNCTION void eliminate(System<Pack>& system) const {
    const int size = nodes();
    auto& a = system.matrix;
    RAREFY_UNROLL
    for (int k = 0; k < size; ++k) {
      RAREFY_UNROLL
      for (int p = 0; p < k; ++p) {
        a[k][p] *= a[p][p];
        for (int m = p + 1; m < size; ++m) a[k][m] -= a[k][p] * a[p][m];
      }
      a[k][k] = 1.0F / a[k][k];
    }
    for (int r = 0; has(r); ++r) {
      Pack* x = system.right[r];
      RAREFY_UNROLL
      for (int k = 1; k < size; ++k) {
        for (int m = 0; m < k; ++m) x[k] -= a[k][m] * x[m];
      }
      RAREFY_UNROLL
      for (int k = size - 1; k >= 0; --k) {
        for (int m = size - 1; m > k; --m) x[k] -= a[k][m] * x[m];
        x[k] *= a[k][k];
      }
    }
  }

  // At a shock that the mesh does not resolve, f goes negative. It is then blended with its level, which conserves.
  template <class Lanes, class Pack>
  KOKKOS_FORCEINLINE_FUNCTION Pack share_of_level(const Coefficients& tolerance, int j, VectorOf<Pack> c,
                                                  const Pack* level, const System<Pack>& system) const {
    each_axis<Axes>([&](int axis) { c[axis] -= tolerance.u[axis]; });
    const Pack cz = Axes > 1 && domain.is_axisymmetric ? Lanes::load(domain.velocities.v<Real>(2) + j) : Pack(0);
    const Pack spread = 1.0F + tolerance.per_temperature * (dot<Axes>(c, c) + cz * cz);
    const Pack falloff = spread * spread;
    Pack share(0);
    for (int r = plain; r < tangential && has(r); ++r) {  // the others have either sign, or follow these
      Pack lowest = system.right[r][0];
      for (int k = 1; k < nodes(); ++k) lowest = smaller(lowest, system.right[r][k]);
      const Pack base =
          background.is_taken_from<Real>() ? Lanes::load(background.row + r * domain.velocities.size + j) : Pack(0);
      const Pack excess = (2.0F * smaller(level[r] + base, Pack(0)) - (lowest + base)) * falloff - tolerance.depth[r];
      share = Lanes::where_positive(
          excess, [&] { return larger(share, excess / ((level[r] - lowest) * falloff)); }, [&] { return share; });
    }
    return share;
  }
};

}  // namespace rarefy::kernels
