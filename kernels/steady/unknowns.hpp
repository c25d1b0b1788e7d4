// The state as one vector without units, for Newton's method. A node holds its row of eps g, and then U.
#pragma once

#include "kernels/dg/domain.hpp"
#include "kernels/gas/maxwellian.hpp"

namespace rarefy::kernels {

inline constexpr int components = 4;

using Vector = Array<double*>;

// The elements of a tensor mesh whose column and row add up to one number.
struct Diagonal {
  int columns, rows;
  int number;
  int skipped, elements;  // the first and last row may belong in part to another piece of the mesh

  // Negative if it is not here.
  KOKKOS_FORCEINLINE_FUNCTION int element(int row, int column) const {
    const int index = row * columns + column - skipped;
    return index < elements ? index : -1;
  }
  KOKKOS_FORCEINLINE_FUNCTION int first_row() const { return larger(number - columns + 1, 0); }
  [[nodiscard]] int length() const { return smaller(number, rows - 1) - first_row() + 1; }
  [[nodiscard]] int count() const { return columns + rows - 1; }
};

struct Unknowns {
  Domain domain;
  int row;  // the entries of g at a node: none for the fluid equations
  double unit_of_U[components];
  double unit_of_f[5];  // for each reduced distribution
  bool moves_along_y;
  double speed;
  double dt;  // of the IMEX Euler step whose change of g is the residual

  KOKKOS_FORCEINLINE_FUNCTION int stride() const { return row + components; }
  [[nodiscard]] int nodes() const { return domain.elements * domain.nodes; }
  [[nodiscard]] size_t size() const { return static_cast<size_t>(nodes()) * stride(); }

  KOKKOS_FORCEINLINE_FUNCTION double* at(const Vector& vector, int node) const {
    return vector.data() + static_cast<size_t>(node) * stride();
  }
  KOKKOS_FORCEINLINE_FUNCTION Conserved U_of(const double* at_node) const {
    const double* U = at_node + row;
    return {unit_of_U[0] * U[0], unit_of_U[1] * U[1], moves_along_y ? unit_of_U[2] * U[2] : 0, unit_of_U[3] * U[3]};
  }
  KOKKOS_FORCEINLINE_FUNCTION void set_U(double* at_node, const Conserved& U) const {
    const double values[components] = {U.mass, U.x, U.y, U.energy};
    for (int c = 0; c < components; ++c) at_node[row + c] = values[c] / unit_of_U[c];
  }
  // Among the entries of U in an element. With the density last, elimination needs no pivoting.
  KOKKOS_FORCEINLINE_FUNCTION int elimination_order(int k, int component) const {
    return domain.nodes * ((component + components - 1) % components) + k;
  }
  KOKKOS_FORCEINLINE_FUNCTION double knudsen(int node) const { return domain.knudsen.data()[node]; }

  // Rates are weighted with the time that sound needs to cross the node, which makes them differences of fluxes.
  KOKKOS_FORCEINLINE_FUNCTION double crossing_time(int node) const {
    const double* inverse_width = domain.mesh[node / domain.nodes].inverse_width;
    const int k = node % domain.nodes;
    const double* weight = domain.basis->weight;
    return 1 / (speed * (inverse_width[0] / weight[k % domain.order] + inverse_width[1] / weight[k / domain.order]));
  }
  KOKKOS_FORCEINLINE_FUNCTION double relaxation_rate(int node, const Maxwellian& M) const {
    return domain.gas.relaxation_factor() * M.frequency / knudsen(node);
  }
  // The residual of g is this times its rate: the implicit step takes out the stiffness.
  KOKKOS_FORCEINLINE_FUNCTION double weight_of_g(int node, const Maxwellian& M) const {
    return crossing_time(node) / (1 + dt * relaxation_rate(node, M));
  }
};

struct Pack {
  Unknowns unknowns;
  const Conserved* U;
  const double* g;
  const double* g_before;  // if given, U is a rate, and the result is the residual
  Vector into;

  KOKKOS_FUNCTION void operator()(int node) const {
    const Velocities& grid = unknowns.domain.velocities;
    const int row = unknowns.row;
    const size_t first = static_cast<size_t>(node) * row;
    double* out = unknowns.at(into, node);
    for (int r = 0, start = 0; start < row; ++r, start += grid.size) {
      const double scale = unknowns.knudsen(node) / unknowns.unit_of_f[r] *
                           (g_before != nullptr ? unknowns.crossing_time(node) / unknowns.dt : 1);
      for (int j = 0; j < grid.size; ++j) {
        const size_t i = first + start + j;
        out[start + j] = scale * grid.presence[j] * (g[i] - (g_before != nullptr ? g_before[i] : 0));
      }
    }
    unknowns.set_U(out, U[node]);
  }
};

struct Unpack {
  Unknowns unknowns;
  Vector from;
  Conserved* U;
  double* g;

  KOKKOS_FUNCTION void operator()(int node) const {
    const int size = unknowns.domain.velocities.size;
    const int row = unknowns.row;
    const double* in = unknowns.at(from, node);
    for (int r = 0, start = 0; start < row; ++r, start += size) {
      const double scale = unknowns.unit_of_f[r] / unknowns.knudsen(node);
      for (int i = start; i < start + size; ++i) g[static_cast<size_t>(node) * row + i] = scale * in[i];
    }
    U[node] = unknowns.U_of(in);
  }
};

// out += factor * (the weight of d/dt in the residual) * in.
struct AddInertia {
  Unknowns unknowns;
  const Maxwellian* maxwellians;
  double factor;
  Vector in, out;

  KOKKOS_FUNCTION void operator()(int node) const {
    const double of_g = factor * unknowns.weight_of_g(node, maxwellians[node]);
    const double of_U = factor * unknowns.crossing_time(node);
    for (int i = 0; i < unknowns.stride(); ++i)
      unknowns.at(out, node)[i] += (i < unknowns.row ? of_g : of_U) * unknowns.at(in, node)[i];
  }
};

}  // namespace rarefy::kernels
