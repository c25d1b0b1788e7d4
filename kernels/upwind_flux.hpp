// The transport of g:  D = div (eps v g), with the upwind value of g at each face.
#pragma once

#include "kernels/backend/launch.hpp"
#include "kernels/dg/domain.hpp"

namespace rarefy::kernels {

// A weighted set of rows, one for each node of a line. With stride 0 and weights that sum to 1, it is just one row.
struct Rows {
  const double* first;
  int stride;
  const double* weights;
  double scale;

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION typename Lanes::Pack sum(int nodes, int j) const {
    return scale * combine(nodes, weights, [&](int m) { return Lanes::load(first + m * stride + j); });
  }
};

// The trace beyond a face, from entry `offset` of each row: a neighbour's times `scale`, or what the Ends hold.
KOKKOS_FORCEINLINE_FUNCTION Rows rows_beyond(const Domain& domain, const Distribution& g, const Line& line, Side side,
                                             int offset, double scale) {
  const Basis& basis = *domain.basis;
  if (domain.face(line, side) != Face::interior)
    return {&domain.ends.inflow(domain.point(line, side), offset), 0, basis.weight, 1};
  const Line next = domain.neighbour(line, side);
  return {&g(next.element, next.first, offset), next.stride * domain.row_size(), basis.trace[opposite(side)], scale};
}

// v dq/ds along a line of a grid, for the velocities in [begin, end). q_m is row m of `nodal` times its weight, and the
// face values are the sums of `at_left` and `at_right`. Lines along x fill the element's rows `out`, and others add to
// them.
template <int Axes, class Lanes>
RAREFY_OUT_OF_LINE void advect(const Lanes& lanes, const Domain& domain, const Line& line, int begin, int end,
                               const Rows& nodal, const Rows& at_left, const Rows& at_right, double* out) {
  using Pack = typename Lanes::Pack;
  const Basis& basis = *domain.basis;
  const double* v = domain.velocities.v(line.axis);
  const int out_stride = line.stride * domain.row_size();
  const double inverse_width = domain.inverse_width(line);
  const bool adds = Axes > 1 && line.axis > 0;
  out += line.first * domain.row_size();
  with_nodes(domain.order, [&, nodal, at_left, at_right](auto count) {
    constexpr int nodes = decltype(count)::value;
    lanes.each_velocity_of_element(begin, end, [&](int j) {
      const Pack left_value = at_left.sum<Lanes>(nodes, j);
      const Pack right_value = at_right.sum<Lanes>(nodes, j);
      const Pack speed = inverse_width * Lanes::load(v + j);
      Pack q[nodes];
      for (int m = 0; m < nodes; ++m) q[m] = nodal.weights[m] * Lanes::load(nodal.first + m * nodal.stride + j);
      const auto at_node = [&](int m) { return q[m]; };
      for (int k = 0; k < nodes; ++k) {
        double* to = out + k * out_stride + j;
        const Pack term = speed * weak_derivative(basis, nodes, k, at_node, left_value, right_value);
        Lanes::store(to, adds ? Lanes::load(to) + term : term);
      }
    });
  });
}

// The values of q at a face, for the velocities that cross it forwards along the line, and backwards.
struct FaceRows {
  Rows forwards, backwards;
};

// The same along a curved line, for all velocities. The speed along it, v . J grad xi, differs from node to node, and
// which side of a face is upwind differs from lane to lane.
template <class Lanes>
RAREFY_OUT_OF_LINE void advect_curved(const Lanes& lanes, const Domain& domain, const Line& line, const Rows& nodal,
                                      const FaceRows& at_left, const FaceRows& at_right, double* out) {
  using Pack = typename Lanes::Pack;
  const Basis& basis = *domain.basis;
  const double* along_x = domain.velocities.v(0);
  const double* along_y = domain.velocities.v(1);
  const int out_stride = line.stride * domain.row_size();
  const bool adds = line.axis > 0;
  out += line.first * domain.row_size();
  const auto metric_at = [&](Side side) {
    const FaceGeometry& face = domain.face_geometry(line, side);
    return Metric{face.length * face.x, face.length * face.y};
  };
  const Metric left_metric = metric_at(left);
  const Metric right_metric = metric_at(right);
  with_nodes(domain.order, [&, nodal, at_left, at_right](auto count) {
    constexpr int nodes = decltype(count)::value;
    Metric weighted[nodes];
    double scale[nodes];
    for (int m = 0; m < nodes; ++m) {
      const NodeGeometry& node = domain.node_geometry(line.element, line.node(m));
      weighted[m] = {nodal.weights[m] * node.metric[line.axis].x, nodal.weights[m] * node.metric[line.axis].y};
      scale[m] = node.inverse_jacobian;
    }
    lanes.each_velocity_of_element(0, domain.velocities.size, [&](int j) {
      const Pack vx = Lanes::load(along_x + j);
      const Pack vy = Lanes::load(along_y + j);
      const auto speed = [&](const Metric& metric) { return metric.x * vx + metric.y * vy; };
      const auto upwind = [&](const Pack& normal, const FaceRows& rows) {
        return normal * Lanes::where_positive(
                            normal, [&] { return rows.forwards.sum<Lanes>(nodes, j); },
                            [&] { return rows.backwards.sum<Lanes>(nodes, j); });
      };
      const Pack left_flux = upwind(speed(left_metric), at_left);
      const Pack right_flux = upwind(speed(right_metric), at_right);
      Pack flux[nodes];
      for (int m = 0; m < nodes; ++m) flux[m] = speed(weighted[m]) * Lanes::load(nodal.first + m * nodal.stride + j);
      const auto at_node = [&](int m) { return flux[m]; };
      for (int k = 0; k < nodes; ++k) {
        double* to = out + k * out_stride + j;
        const Pack term = scale[k] * weak_derivative(basis, nodes, k, at_node, left_flux, right_flux);
        Lanes::store(to, adds ? Lanes::load(to) + term : term);
      }
    });
  });
}

// Fills the rows `transport` (node, velocity) of one element.
template <int Axes, class Lanes>
KOKKOS_FORCEINLINE_FUNCTION void upwind_transport(const Lanes& lanes, const Domain& domain, const Distribution& g,
                                                  int element, double* transport) {
  const Basis& basis = *domain.basis;
  const Velocities& grid = domain.velocities;
  for (int offset = 0; offset < domain.row_size(); offset += grid.size) {
    domain.each_line<Axes>(element, [&](const Line& line) {
      const int stride = line.stride * domain.row_size();
      const double* own = &g(element, line.first, offset);
      const auto inner = [&](Side side) { return Rows{own, stride, basis.trace[side], domain.knudsen_at(line, side)}; };
      const auto outer = [&](Side side) {
        return rows_beyond(domain, g, line, side, offset, domain.knudsen_at(line, side));
      };
      double gathered[max_nodes];
      for (int m = 0; Axes > 1 && m < domain.order; ++m) gathered[m] = domain.knudsen(element, line.node(m));
      const Rows nodal{own, stride, Axes > 1 ? gathered : &domain.knudsen(element, 0), 1};
      if (line.is_curved) {
        return advect_curved(lanes, domain, line, nodal, {outer(left), inner(left)}, {inner(right), outer(right)},
                             transport + offset);
      }
      for (int sector = 0; sector < 2 * Axes; ++sector) {
        const bool forwards = Velocities::sector_flies_forwards(sector, line.axis);
        advect<Axes>(lanes, domain, line, grid.sector[sector], grid.sector[sector + 1], nodal,
                     forwards ? outer(left) : inner(left), forwards ? inner(right) : outer(right), transport + offset);
      }
    });
  }
}

template <int Axes>
struct UpwindFlux {
  Domain domain;
  Distribution g, transport;

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    upwind_transport<Axes>(lanes, domain, g, element, &transport(element, 0, 0));
  }
};

template <int Axes>
void launch(const Launch& loops, const UpwindFlux<Axes>& kernel) {
  static const std::string label = "rarefy::upwind_flux";
  launch_on_teams(label, loops, kernel);
}

}  // namespace rarefy::kernels
