// Solves  (rate + v . grad) f = rate S  in one element, given the f that enters it, with the upwind DG operator of the
// direct solver. Each velocity has its own small system, and each lane solves one.
#pragma once

#include "kernels/steady/nodes.hpp"
#include "kernels/upwind_flux.hpp"

namespace rarefy::kernels {

// An element, and a range of velocities for which its upwind neighbours are done.
struct SweepTask {
  int element, begin, end;
};

// How far f may fall below zero in an element: `depth` at the velocity u of its coldest gas, and less far from it,
// where a little f holds much energy.
struct NegativeTolerance {
  double depth, ux, uy, temperature;
};

struct SweepArrays {
  Domain domain;  // its Ends have the f that enters
  const SweepTask* tasks;
  Span<const SweepInput**> input;
  Span<const NegativeTolerance*> tolerances;  // (element)
  Distribution source, f;                     // these may be one array
};

// Order is the number of nodes on a line, or 0 for any.
template <int Axes, int Order>
struct Sweep : SweepArrays {
  static constexpr int most_order = Order > 0 ? Order : max_nodes;
  static constexpr int most = Axes == 1 ? most_order : most_order * most_order;
  static constexpr int most_lines = Axes == 1 ? 1 : 2 * most_order;
  static constexpr int most_distributions = Axes == 1 ? 5 : 2;

  // Where a line meets a face.
  struct Crossing {
    Metric metric;  // v . metric is the speed along the line
    Rows beyond;
  };

  template <class Pack>
  struct System {
    Pack matrix[most][most];
    Pack right[most_distributions][most];
  };

  KOKKOS_FORCEINLINE_FUNCTION int order() const { return Order > 0 ? Order : domain.order; }
  KOKKOS_FORCEINLINE_FUNCTION int nodes() const { return Axes == 1 ? order() : order() * order(); }
  // The constant bound lets the loops over the reduced distributions unroll.
  KOKKOS_FORCEINLINE_FUNCTION bool has(int r) const { return r < most_distributions && r < domain.gas.distributions; }
  KOKKOS_FORCEINLINE_FUNCTION double weight(int k) const {
    return domain.basis->weight[k % order()] * (Axes == 1 ? 1 : domain.basis->weight[k / order()]);
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each_line(int element, const Body& body) const {
    const int lines = Axes == 1 ? 1 : 2 * order();
    RAREFY_UNROLL
    for (int number = 0; number < lines; ++number)
      body(make_line<Axes>(order(), element, number / order(), number % order(), domain.is_curved<Axes>()));
  }

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int number) const {
    using Pack = typename Lanes::Pack;
    const SweepTask task = tasks[number];
    Crossing crossings[most_lines][2];
    Metric metrics[Axes][most];
    double rates[most];  // each equation is multiplied by its node's volume
    each_line(task.element, [&](const Line& line) {
      for (const Side side : {left, right}) crossings[line.number][side] = crossing(line, side);
      for (int m = 0; m < order(); ++m) {
        const int k = line.node(m);
        metrics[line.axis][k] = line.is_curved ? domain.node_geometry(task.element, k).metric[line.axis]
                                               : crossings[line.number][left].metric;
        rates[k] = input(task.element, k).rate / (line.is_curved ? domain.scale(line, m) : 1);
      }
    });

    const Velocities grid = domain.velocities;
    const int size = grid.size;
    const int row_size = domain.row_size();
    const double* sources = &source(task.element, 0, 0);
    double* results = &f(task.element, 0, 0);
    const NegativeTolerance tolerance = tolerances(task.element);
    lanes.each_velocity_of_element(task.begin, task.end, [&](int j) {
      const Pack vx = Lanes::load(grid.v(0) + j);
      const Pack vy = Axes == 1 ? Pack(0.0) : Lanes::load(grid.v(1) + j);
      const auto speed = [&](const Metric& of) { return Axes == 1 ? of.x * vx : of.x * vx + of.y * vy; };
      System<Pack> system;
      for (int k = 0; k < nodes(); ++k) {
        for (int m = 0; m < nodes(); ++m) system.matrix[k][m] = Pack(m == k ? rates[k] : 0.0);
        for (int r = 0; has(r); ++r) {
          const double* at = sources + k * row_size + r * size + j;
          Lanes::prefetch(at + 16);
          system.right[r][k] = rates[k] * Lanes::load(at);
        }
      }
      Pack loss(0.0);  // of a constant f, by collisions and outflow
      for (int k = 0; k < nodes(); ++k) loss += weight(k) * rates[k];
      each_line(task.element, [&](const Line& line) {
        const Pack outflow = add_line<Lanes>(line, crossings[line.number], metrics[line.axis], speed, j, system);
        loss += domain.share<Axes>(line) * outflow;
      });
      Pack level[most_distributions];  // the constant f with the element's balance
      const Pack per_loss = 1.0 / loss;
      for (int r = 0; has(r); ++r) {
        level[r] = Pack(0.0);
        for (int k = 0; k < nodes(); ++k) level[r] += weight(k) * system.right[r][k];
        level[r] *= per_loss;
      }
      eliminate(system);
      const Pack share = share_of_level<Lanes>(tolerance, vx, vy, level, system);
      for (int r = 0; has(r); ++r) {
        for (int k = 0; k < nodes(); ++k) {
          const Pack& value = system.right[r][k];
          Lanes::store(results + k * row_size + r * size + j, value + share * (level[r] - value));
        }
      }
    });
  }

  KOKKOS_FORCEINLINE_FUNCTION Crossing crossing(const Line& line, Side side) const {
    const Turn turn = domain.turn(line, side);
    const double length = line.is_curved ? domain.face_length(line, side) : domain.inverse_width(line);
    const auto component = [&](int of) {
      return length * turn.normal_part([&](int axis) { return axis == of ? 1.0 : 0.0; });
    };
    return {{component(0), component(1)}, rows_beyond(domain, f, line, side, 0, 1)};
  }

  // Adds the weak derivative along a line, with what enters it on the right side. Returns the speed of what leaves.
  template <class Lanes, class Speed, class Pack>
  KOKKOS_FORCEINLINE_FUNCTION Pack add_line(const Line& line, const Crossing* ends, const Metric* metrics,
                                            const Speed& speed, int j, System<Pack>& system) const {
    const Basis& basis = *domain.basis;
    const Pack at_left = speed(ends[left].metric);
    const Pack at_right = speed(ends[right].metric);
    const Pack out_left = Lanes::min(at_left, Pack(0.0));
    const Pack out_right = Lanes::max(at_right, Pack(0.0));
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
            [&] { return inwards * ends[side].beyond.template sum<Lanes>(order(), r * domain.velocities.size + j); },
            [] { return Pack(0.0); });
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
      a[k][k] = 1.0 / a[k][k];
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
  KOKKOS_FORCEINLINE_FUNCTION Pack share_of_level(const NegativeTolerance& tolerance, const Pack& vx, const Pack& vy,
                                                  const Pack* level, const System<Pack>& system) const {
    const Pack cx = vx - tolerance.ux;
    const Pack cy = Axes == 1 ? Pack(0.0) : vy - tolerance.uy;
    const Pack spread = 1.0 + (0.25 / tolerance.temperature) * (cx * cx + cy * cy);
    const Pack falloff = spread * spread;
    Pack share(0.0);
    for (int r = plain; r < tangential && has(r); ++r) {  // the others have either sign
      Pack lowest = system.right[r][0];
      for (int k = 1; k < nodes(); ++k) lowest = Lanes::min(lowest, system.right[r][k]);
      const double depth = tolerance.depth * (r == plain ? 1 : tolerance.temperature);
      const Pack excess = (2.0 * Lanes::min(level[r], Pack(0.0)) - lowest) * falloff - depth;
      share = Lanes::where_positive(
          excess, [&] { return Lanes::max(share, excess / ((level[r] - lowest) * falloff)); }, [&] { return share; });
    }
    return share;
  }
};

template <int Axes, int Order>
void launch(const Launch& loops, const Sweep<Axes, Order>& kernel) {
  static const std::string label = "rarefy::sweep";
  launch_on_lanes(label, loops, kernel);
}

}  // namespace rarefy::kernels
