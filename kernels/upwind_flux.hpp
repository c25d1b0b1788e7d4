// The transport of g:  D = d/dx (eps v g), with the upwind value of g at each face.
#pragma once

#include "kernels/core/domain.hpp"
#include "kernels/core/launch.hpp"

namespace rarefy::kernels {

// A weighted set of rows, one for each node. With stride 0 and weights that sum to 1, it is just one row.
struct Rows {
  const double* first;
  int stride;
  const double* weights;
  double scale;
};

// out_k = v d/dx q for the velocities in [begin, end), where q_m is row m of `nodal` times its weight, and the
// face values are the sums of `at_left` and `at_right`.
template <class Lanes>
RAREFY_OUT_OF_LINE void advect(const Lanes& lanes, const Domain& domain, int element, int begin, int end,
                               const Rows& nodal, const Rows& at_left, const Rows& at_right, double* out) {
  using Pack = typename Lanes::Pack;
  const Basis& basis = *domain.basis;
  const double* v = domain.velocities.v;
  const int out_stride = domain.row_size();
  const double inverse_width = domain.inverse_width(element);
  with_nodes(domain.nodes, [&, nodal, at_left, at_right](auto count) {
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
        Lanes::store(out + k * out_stride + j,
                     speed * weak_derivative(basis, nodes, k, at_node, left_value, right_value));
      }
    });
  });
}

// Fills the rows `transport` (node, velocity) of one element.
template <class Lanes>
KOKKOS_FORCEINLINE_FUNCTION void upwind_transport(const Lanes& lanes, const Domain& domain, const Distribution& g,
                                                  int element, double* transport) {
  const Basis& basis = *domain.basis;
  const Velocities& grid = domain.velocities;
  const int stride = domain.row_size();
  for (int offset = 0; offset < stride; offset += grid.size) {
    const double* own = &g(element, 0, offset);
    const auto inner = [&](Side side) {
      return Rows{own, stride, basis.trace[side], domain.face_knudsen(element + side)};
    };
    const auto outer = [&](Side side) {
      const Face kind = domain.face(element, side);
      const double knudsen = domain.face_knudsen(element + side);
      if (kind == Face::interior) {
        return Rows{&g(domain.neighbour(element, side), 0, offset), stride, basis.trace[opposite(side)], knudsen};
      }
      if (kind == Face::outflow) return Rows{own, stride, basis.weight, knudsen};
      return Rows{&domain.ends.inflow(side, offset), 0, basis.weight, 1};
    };
    const Rows nodal{own, stride, &domain.knudsen(element, 0), 1};
    advect(lanes, domain, element, 0, grid.positive, nodal, inner(left), outer(right), transport + offset);
    advect(lanes, domain, element, grid.positive, grid.size, nodal, outer(left), inner(right), transport + offset);
  }
}

struct UpwindFlux {
  Domain domain;
  Distribution g, transport;

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    upwind_transport(lanes, domain, g, element, &transport(element, 0, 0));
  }
};

inline void launch(const Launch& loops, const UpwindFlux& kernel) {
  static const std::string label = "rarefy::upwind_flux";
  launch_on_teams(label, loops, kernel);
}

}  // namespace rarefy::kernels
