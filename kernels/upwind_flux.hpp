// The transport of g:  D = div (eps v g), with the upwind value of g at each face. eps counts in the domain's unit.
#pragma once

#include "kernels/dg/traces.hpp"
#include "kernels/stage/batch.hpp"

namespace rarefy::kernels {

// The rows of a line's nodes, in g and in its transport. Lines along xi fill those, and the others add to them.
template <class Real>
struct LineRows {
  const Real* own;
  Real* out;
  int stride;
  bool adds;
  long ahead;  // where the next batch has them

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void put(int k, int i, const typename Lanes::Pack& speed,
                                       const typename Lanes::Pack& slope) const {
    Real* to = out + k * stride + i;
    Lanes::store(to, adds ? Lanes::fma(speed, slope, Lanes::load(to)) : speed * slope);
  }
};

// On a grid, all velocities that fly one way along a line share a small matrix, into which eps and the face that they
// leave by are folded. Its last column is for the trace that enters.
template <int Axes, int Order, class Lanes, class Real>
KOKKOS_FORCEINLINE_FUNCTION void advect_straight(const Lanes& lanes, const Domain& domain, const Distribution& g,
                                                 const Line& line, Side entry, const LineRows<Real> rows) {
  using Pack = typename Lanes::Pack;
  const Velocities& grid = domain.velocities;
  const int size = grid.size;
  const int row_size = domain.row_size();
  const Real* v = grid.v<Real>(line.axis);
  const Flight flight = grid.flight(Axes, line.axis, entry == left);
  const Held<Lanes, Order*(Order + 1)> matrix(domain.upwind_matrix<Real>(line, entry));
  const Trace<Real> entering = trace_beyond<Real>(domain, g, line, entry);
  const Held<Lanes, Order> weights(entering.weights);
  const auto scale = static_cast<Real>(domain.inverse_width(line) * domain.knudsen_at(line, entry) * domain.per_knudsen);
  // Between them, the lines ask for the rows that the next batch reads of g.
  const Real* soon = line.axis == 0 ? rows.own : entering.nearest;
  const int soon_stride = line.axis == 0 ? rows.stride : entering.stride;
  const long ahead = line.axis == 0 ? Axes * rows.ahead : rows.ahead;
  for (int offset = 0; offset < row_size; offset += size) {
    lanes.each_velocity(flight.count, [&](int n) {
      const int i = offset + flight[n];
      const Pack speed = scale * Lanes::load(v + flight[n]);
      const Pack trace = entering.template at<Lanes>(Order, i, weights);
      Pack q[Order];
      for (int m = 0; m < Order; ++m) {
        q[m] = Lanes::load(rows.own + m * rows.stride + i);
        Lanes::prefetch(soon + m * soon_stride + i, ahead);
      }
      for (int k = 0; k < Order; ++k) {
        Pack slope = matrix[k * (Order + 1) + Order] * trace;
        for (int m = 0; m < Order; ++m) slope = Lanes::fma(matrix[k * (Order + 1) + m], q[m], slope);
        rows.template put<Lanes>(k, i, speed, slope);
      }
    });
  }
}

// On a curved line the speed, v . J grad xi, differs from node to node, and which side of a face is upwind differs from
// lane to lane.
template <int Order, class Lanes, class Real>
KOKKOS_FORCEINLINE_FUNCTION void advect_curved(const Lanes& lanes, const Domain& domain, const Distribution& g,
                                               const Line& line, const LineRows<Real> rows) {
  using Pack = typename Lanes::Pack;
  const BasisOf<Real>& basis = *domain.operators.as<Real>().basis;
  const Velocities& grid = domain.velocities;
  const int size = grid.size;
  const int row_size = domain.row_size();
  const Real* v = grid.v<Real>(0);
  MetricOf<Real> at_nodes[Order];
  Real scale[Order];
  for (int m = 0; m < Order; ++m) {
    at_nodes[m] = scaled<Real>(domain.knudsen(line.element, line.node(m)) * domain.per_knudsen, domain.metric(line, m));
    scale[m] = static_cast<Real>(domain.scale(line, m));
  }
  const auto face_metric = [&](Side side) {
    return scaled<Real>(domain.knudsen_at(line, side) * domain.per_knudsen, domain.face_metric(line, side));
  };
  const MetricOf<Real> at_faces[2]{face_metric(left), face_metric(right)};
  const Trace<Real> outer[2]{trace_beyond<Real>(domain, g, line, left), trace_beyond<Real>(domain, g, line, right)};
  lanes.each_velocity(size, [&](int j) {
    const Pack vx = Lanes::load(v + j);
    const Pack vy = Lanes::load(v + size + j);
    const auto speed = [&](const MetricOf<Real>& metric) { return metric.x * vx + metric.y * vy; };
    const Pack through[2]{speed(at_faces[left]), speed(at_faces[right])};
    Pack along[Order];
    for (int m = 0; m < Order; ++m) along[m] = speed(at_nodes[m]);
    for (int i = j; i < row_size; i += size) {
      Pack q[Order];
      for (int m = 0; m < Order; ++m) q[m] = Lanes::load(rows.own + m * rows.stride + i);
      const auto inside = [&](Side side) { return combine(Order, basis.trace[side], [&](int m) { return q[m]; }); };
      const auto outside = [&](Side side) { return outer[side].template at<Lanes>(Order, i); };
      const Pack at_left = through[left] * Lanes::where_positive(
                                               through[left], [&] { return outside(left); }, [&] { return inside(left); });
      const Pack at_right =
          through[right] * Lanes::where_positive(
                               through[right], [&] { return inside(right); }, [&] { return outside(right); });
      for (int m = 0; m < Order; ++m) q[m] *= along[m];
      const auto flux = [&](int m) { return q[m]; };
      for (int k = 0; k < Order; ++k)
        rows.template put<Lanes>(k, i, Pack(scale[k]), weak_derivative(basis, Order, k, flux, at_left, at_right));
    }
  });
}

// Fills the rows `transport` (node, velocity) of a batch.
template <int Axes, class Lanes, class Real>
RAREFY_OUT_OF_LINE void upwind_transport(const Lanes& lanes, const Domain& domain, const Distribution& g,
                                         const Batch& batch, Real* transport) {
  with_nodes(domain.order, [&](auto count) {
    constexpr int order = decltype(count)::value;
    constexpr int lines = Axes == 1 ? 1 : order;
    for (int axis = 0; axis < Axes; ++axis) {
      lanes.each_node(batch.elements * lines, [&](int number) {
        const int place = number / lines;
        const Line line = domain.line<Axes>(batch.first + place, axis, number % lines);
        const LineRows<Real> rows{g.row<Real>(line.element, line.first),
                                  transport + (place * domain.nodes + line.first) * domain.row_size(),
                                  line.stride * domain.row_size(), Axes > 1 && axis > 0, batch.nodes * domain.row_size()};
        if constexpr (Axes > 1) {
          if (line.is_curved) return advect_curved<order>(lanes, domain, g, line, rows);
        }
        for (int entry = left; entry <= right; ++entry)
          advect_straight<Axes, order>(lanes, domain, g, line, static_cast<Side>(entry), rows);
      });
    }
  });
}

template <int Axes, class Real>
struct UpwindFlux {
  Domain domain;
  Distribution g, transport;

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    upwind_transport<Axes>(lanes, domain, g, {element, 1, domain.nodes}, transport.row<Real>(element));
  }
};

template <int Axes, class Real>
void launch(const Launch& loops, const UpwindFlux<Axes, Real>& kernel) {
  static const std::string label = "rarefy::upwind_flux";
  launch_on_lanes<Real>(label, loops, kernel);
}

}  // namespace rarefy::kernels
