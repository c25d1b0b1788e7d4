// Solves  (shift + nu / eps + v . grad) z = r  for each velocity, element after element in its direction of flight.
// That is the kinetic equation without what couples the velocities: the collision target and the ends.
#pragma once

#include "kernels/backend/launch.hpp"
#include "kernels/steady/unknowns.hpp"

namespace rarefy::kernels {

// Gauss's elimination, on a system in each lane. Upwind DG is positive definite, so it needs no pivoting.
// Row k is `count` entries of the matrix and then `sides` right-hand sides, which become the solutions.
template <class Pack>
KOKKOS_FORCEINLINE_FUNCTION void eliminate(Pack* system, int count, int sides) {
  const int width = count + sides;
  for (int k = 0; k < count; ++k) {
    Pack* pivot = system + k * width;
    const Pack inverse = 1.0 / pivot[k];
    for (int m = k + 1; m < width; ++m) pivot[m] *= inverse;
    for (Pack* row = pivot + width; row < system + count * width; row += width) {
      const Pack factor = row[k];
      for (int m = k + 1; m < width; ++m) row[m] -= factor * pivot[m];
    }
  }
  for (int k = count - 2; k >= 0; --k) {
    for (int side = count; side < width; ++side) {
      for (int m = k + 1; m < count; ++m) system[k * width + side] -= system[k * width + m] * system[m * width + side];
    }
  }
}

// The elements of one diagonal do not depend on one another, and neither do the sectors of the velocity grid.
// In two dimensions a launch takes one diagonal; in one, it takes the whole mesh.
template <int Axes>
struct Sweep {
  Unknowns unknowns;
  const Maxwellian* maxwellians;
  double shift;
  Vector residual, correction;
  Diagonal diagonal;  // counted from the corner that a sector starts in

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int item) const {
    const int sector = item % (2 * Axes);
    const int row = diagonal.first_row() + item / (2 * Axes);
    const int first = diagonal.number - row;
    const auto from_corner = [&](int steps, int count, int axis) {
      return Velocities::sector_flies_forwards(sector, axis) ? steps : count - 1 - steps;
    };
    const int* bounds = unknowns.domain.velocities.sector + sector;
    for (int column = first; column < (Axes == 1 ? diagonal.columns : first + 1); ++column) {
      const int element =
          diagonal.element(from_corner(row, diagonal.rows, 1), from_corner(column, diagonal.columns, 0));
      if (element < 0) continue;
      lanes.each_velocity_of_element(bounds[0], bounds[1], [&](int j) { solve<Lanes>(element, sector, j); });
    }
  }

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void solve(int element, int sector, int j) const {
    using Pack = typename Lanes::Pack;
    const Domain& domain = unknowns.domain;
    const Basis& basis = *domain.basis;
    const int nodes = domain.nodes;
    const int sides = domain.gas.distributions;
    const int size = domain.velocities.size;
    Pack system[most_nodes<Axes> * (most_nodes<Axes> + 5)];
    const auto entry = [&](int k, int m) -> Pack& { return system[k * (nodes + sides) + m]; };

    for (int k = 0; k < nodes; ++k) {
      const int node = element * nodes + k;
      const double rate = shift + unknowns.relaxation_rate(node, maxwellians[node]);
      const double per_residual = 1 / unknowns.weight_of_g(node, maxwellians[node]);
      for (int m = 0; m < nodes; ++m) entry(k, m) = Pack(m == k ? rate : 0.0);
      for (int r = 0; r < sides; ++r) {
        entry(k, nodes + r) = per_residual * Lanes::load(unknowns.at(residual, node) + r * size + j);
      }
    }
    domain.each_line<Axes>(element, [&](const Line& line) {
      const Side in = Velocities::sector_flies_forwards(sector, line.axis) ? left : right;
      const Side out = opposite(in);
      const Pack speed = domain.inverse_width(line) * Lanes::load(domain.velocities.v(line.axis) + j);
      const int upstream = domain.face(line, in) == Face::interior ? domain.neighbour(line, in).element : -1;
      for (int k = 0; k < domain.order; ++k) {
        const double lift = basis.lift[out][k] + (upstream == element ? basis.lift[in][k] : 0);
        for (int m = 0; m < domain.order; ++m) {
          entry(line.node(k), line.node(m)) += speed * (basis.volume[k][m] + lift * basis.trace[out][m]);
        }
      }
      // Nothing enters at the mesh's border, periodic or not; and at a shared face, what was last seen there.
      const bool shared = domain.face(line, in) == Face::shared;
      if (!shared && (upstream < 0 || (in == left ? upstream >= element : upstream <= element))) return;
      for (int r = 0; r < sides; ++r) {
        const int i = r * size + j;
        const auto at_node = [&](int m) {
          return Lanes::load(unknowns.at(correction, upstream * nodes + line.node(m)) + i);
        };
        const Pack inflow = speed * (shared ? Lanes::load(&domain.ends.inflow(domain.point(line, in), i))
                                            : combine(domain.order, basis.trace[out], at_node));
        for (int k = 0; k < domain.order; ++k) entry(line.node(k), nodes + r) -= basis.lift[in][k] * inflow;
      }
    });

    eliminate(system, nodes, sides);
    for (int k = 0; k < nodes; ++k) {
      for (int r = 0; r < sides; ++r) {
        Lanes::store(unknowns.at(correction, element * nodes + k) + r * size + j, entry(k, nodes + r));
      }
    }
  }
};

template <int Axes>
void launch(Launch loops, Sweep<Axes> kernel) {
  static const std::string label = "rarefy::sweep";
  for (Diagonal& diagonal = kernel.diagonal; diagonal.number < (Axes == 1 ? 1 : diagonal.count()); ++diagonal.number) {
    loops.elements = 2 * Axes * diagonal.length();
    launch_on_lanes(label, loops, kernel);
  }
}

}  // namespace rarefy::kernels
