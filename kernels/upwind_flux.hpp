// The transport of g:  D = div (eps v g), with the upwind value of g at each face.
#pragma once

#include "kernels/dg/domain.hpp"
#include "kernels/backend/launch.hpp"

namespace rarefy::kernels {

// A weighted set of rows, one for each node of a line. With stride 0 and weights that sum to 1, it is just one row.
struct Rows {
  const double* first;
  int stride;
  const double* weights;
  double scale;
};

// v dq/ds along a line, for the velocities in [begin, end). q_m is row m of `nodal` times its weight, and the face
// values are the sums of `at_left` and `at_right`. Lines along x fill the element's rows `out`, and others add to them.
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
      const auto face_value = [&](const Rows& rows) {
        return rows.scale *
               combine(nodes, rows.weights, [&](int m) { return Lanes::load(rows.first + m * rows.stride + j); });
      };
      const Pack left_value = face_value(at_left);
      const Pack right_value = face_value(at_right);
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
        const Face kind = domain.face(line, side);
        const double knudsen = domain.knudsen_at(line, side);
        if (kind == Face::interior) {
          const double* next = &g(domain.neighbour(line, side).element, line.first, offset);
          return Rows{next, stride, basis.trace[opposite(side)], knudsen};
        }
        if (kind == Face::outflow) return Rows{own, stride, basis.weight, knudsen};
        return Rows{&domain.ends.inflow(domain.point(line, side), offset), 0, basis.weight, 1};
      };
      double gathered[max_nodes];
      for (int m = 0; Axes > 1 && m < domain.order; ++m) gathered[m] = domain.knudsen(element, line.node(m));
      const Rows nodal{own, stride, Axes > 1 ? gathered : &domain.knudsen(element, 0), 1};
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
