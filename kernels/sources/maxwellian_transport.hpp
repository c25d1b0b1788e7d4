// Scheme I's source, (I - Pi) div (v M): a DG divergence, with traces of the nodal Maxwellians at faces.
// It takes differences of whole Maxwellians, so it is worked out in double precision whatever g has.
#pragma once

#include "kernels/backend/launch.hpp"
#include "kernels/dg/domain.hpp"
#include "kernels/gas/factored_term.hpp"
#include "kernels/gas/projector.hpp"

namespace rarefy::kernels {

// The Maxwellian at node m of whatever lies across a line's face, and its weight in the face value.
struct OuterNode {
  Maxwellian M;
  double weight;
};

KOKKOS_FORCEINLINE_FUNCTION OuterNode outer_node(const Domain& domain, const Span<const Maxwellian**>& maxwellians,
                                                 const Line& line, Side side, int m) {
  const Basis& basis = *domain.basis;
  const Face kind = domain.face(line, side);
  if (kind == Face::interior) {
    const Line next = domain.neighbour(line, side);
    return {maxwellians(next.element, next.node(m)), basis.trace[opposite(side)][m]};
  }
  if (kind == Face::shared) {
    return {domain.ends.maxwellians[domain.point(line, side) * domain.order + m], basis.trace[opposite(side)][m]};
  }
  if (kind == Face::fixed) {
    return {maxwellian(domain.gas.primitive(domain.ends.state(domain.point(line, side)))), basis.weight[m]};
  }
  Maxwellian M = maxwellians(line.element, line.node(m));
  M.centre = reflected(M.centre, domain.turn(line, side));
  return {M, basis.trace[side][m]};
}

// A line's share of the rows, for one reduced distribution. Those along xi must come first.
template <int Axes, class Lanes>
RAREFY_OUT_OF_LINE void add_transport_of_line(const Lanes& lanes, const Domain& domain, const Line& line,
                                              const double* peaks, const double* gaussians, const double* faces,
                                              double* rows) {
  using Pack = typename Lanes::Pack;
  const Basis& basis = *domain.basis;
  const Velocities& grid = domain.velocities;
  const int size = grid.size;
  const int row_size = domain.row_size();
  Vector metrics[max_nodes];
  double scales[max_nodes];
  for (int m = 0; m < domain.order; ++m) {
    metrics[m] = domain.metric(line, m);
    scales[m] = domain.scale(line, m);
  }
  const double inner_share[2]{1 - domain.outer_share_of_state(line, left),
                              1 - domain.outer_share_of_state(line, right)};
  const Vector face_metrics[2]{domain.face_metric(line, left), domain.face_metric(line, right)};

  with_nodes<Axes>(domain.order, [&](auto count) {
    constexpr int order = decltype(count)::value;
    lanes.each_velocity(size, [&, line](int j) {
      const auto v = load_velocity<Axes, Lanes>(grid.v(0), size, j);
      Pack M[order];
      for (int m = 0; m < order; ++m) M[m] = peaks[m] * Lanes::load(gaussians + line.node(m) * size + j);
      const auto at_node = [&](int m) { return M[m]; };
      const auto through = [&](Side side) {
        return dot<Axes>(face_metrics[side], v) * (inner_share[side] * combine(order, basis.trace[side], at_node) +
                                                   Lanes::load(faces + side * row_size + j));
      };
      const Pack at_left = through(left);
      const Pack at_right = through(right);
      for (int m = 0; m < order; ++m) M[m] *= dot<Axes>(metrics[m], v);
      for (int k = 0; k < order; ++k) {
        double* to = rows + line.node(k) * row_size + j;
        const Pack part = scales[k] * weak_derivative(basis, order, k, at_node, at_left, at_right);
        Lanes::store(to, line.axis > 0 ? Lanes::load(to) + part : part);
      }
    });
  });
}

template <class S>
struct MaxwellianTransport {
  static constexpr const char* label = "rarefy::maxwellian_transport";
  Domain domain;
  Span<const Maxwellian**> maxwellians;
  double implicit_dt;
  Distribution increments;  // -implicit_dt source / eps

  struct Memory {
    TermMemory<S, double> term;
    double* rows;       // (node, velocity)
    double* gaussians;  // (node, size)
    double* faces;      // (side, velocity), of a thread's line
  };

  template <class Lanes>
  KOKKOS_FUNCTION Memory memory(Scratch& scratch) const {
    return {{scratch, domain.velocities},
            scratch.take<double>(domain.nodes * domain.row_size()),
            scratch.take<double>(domain.nodes * domain.velocities.size),
            scratch.take_own<double>(2 * domain.row_size())};
  }

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, const Memory& memory, int element) const {
    const Velocities& grid = domain.velocities;
    const int size = grid.size;
    lanes.each_node(domain.nodes, [&](int k) {
      const auto gaussian = gaussian_of<S>(lanes, grid, maxwellians(element, k), memory.term.gaussian);
      lanes.each_velocity(size, [&](int j) { Lanes::store(memory.gaussians + k * size + j, gaussian(j)); });
    });
    for (int axis = 0; axis < S::axes; ++axis) {
      lanes.each_node(domain.lines,
                      [&](int index) { differentiate(lanes, memory, domain.line<S::axes>(element, axis, index)); });
    }
    lanes.each_node(domain.nodes, [&](int k) {
      const Maxwellian& M = maxwellians(element, k);
      double* row = memory.rows + k * domain.row_size();
      const auto gaussian = gaussian_of<S>(lanes, grid, M, memory.term.gaussian);
      if constexpr (S::is_axisymmetric) {  // the turning of M is (u_y zeta^2 - v_y) M / y
        const double u = M.centre.y;
        const double amplitude = domain.hoop(element, k) * M.peak(S::resolved);
        auto turning = reduce<S, 2>(domain.gas, M, {0, {0, -M.sigma}, {{-u, 0, -u}}, 2 * u, {}}, amplitude);
        add_internal_mode(domain.gas, M, -2 * u * amplitude, {}, turning);
        add_to_row<S>(lanes, grid, FactoredTerm<S, 2, Lanes>(lanes, grid, turning, M, 0, gaussian, memory.term.columns),
                      row);
      }
      const auto projection = less_projection<S>(domain.gas, M, conserved_moments<S>(lanes, grid, row));
      const FactoredTerm<S, 2, Lanes> term(lanes, grid, projection, M, 0, gaussian, memory.term.columns);
      const double scale = -implicit_dt / domain.knudsen(element, k);
      lanes.each_velocity(size, [&, to = increments(element, k)](int j) {
        typename Lanes::Pack h[S::distributions];
        load_reduced<S, Lanes>(row, size, j, h);
        term.add_to(j, h);
        for (int r = 0; r < S::distributions; ++r) to.template store<Lanes>(r * size + j, scale * h[r]);
      });
    });
  }

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void differentiate(const Lanes& lanes, const Memory& memory, const Line& line) const {
    for (const Side side : {left, right}) fill_outer_share(lanes, memory, line, side);
    for (int r = 0; r < S::distributions; ++r) {
      double peaks[max_nodes];
      for (int m = 0; m < domain.order; ++m)
        peaks[m] = reduced_peak<S>(domain.gas, maxwellians(line.element, line.node(m)), r);
      const int start = r * domain.velocities.size;
      add_transport_of_line<S::axes>(lanes, domain, line, peaks, memory.gaussians, memory.faces + start,
                                     memory.rows + start);
    }
  }

  // What the far side of a face gives to the value of M there.
  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void fill_outer_share(const Lanes& lanes, const Memory& memory, const Line& line,
                                                    Side side) const {
    const Velocities& grid = domain.velocities;
    const double share = domain.outer_share_of_state(line, side);
    double* row = memory.faces + side * domain.row_size();
    lanes.each_velocity(domain.row_size(), [&](int i) { Lanes::store(row + i, typename Lanes::Pack(0)); });
    for (int m = 0; share > 0 && m < domain.order; ++m) {
      OuterNode outer = outer_node(domain, maxwellians, line, side, m);
      outer.M.density *= share * outer.weight;
      const auto gaussian = gaussian_of<S>(lanes, grid, outer.M, memory.term.gaussian);
      const FactoredTerm<S, 0, Lanes> term(lanes, grid, equilibrium<S>(domain.gas, outer.M), outer.M, 0, gaussian,
                                           memory.term.columns);
      add_to_row<S>(lanes, grid, term, row);
    }
  }
};

}  // namespace rarefy::kernels
