// The state as one vector without units, for Newton's method. A node holds its row of eps g, and then U.
#pragma once

#include "kernels/core/domain.hpp"
#include "kernels/gas/maxwellian.hpp"

namespace rarefy::kernels {

inline constexpr int components = 4;

using Vector = Array<double*>;

struct Unknowns {
  Domain domain;
  int row;  // the entries of g at a node: none for the fluid equations
  double unit_of_U[components];
  double unit_of_f[5];  // for each reduced distribution
  double speed;
  double dt;  // of the IMEX Euler step whose change of g is the residual

  KOKKOS_FORCEINLINE_FUNCTION int stride() const { return row + components; }
  [[nodiscard]] int nodes() const { return domain.elements * domain.nodes; }
  [[nodiscard]] size_t size() const { return static_cast<size_t>(nodes()) * stride(); }

  KOKKOS_FORCEINLINE_FUNCTION double* at(const Vector& vector, int node) const {
    return vector.data() + static_cast<size_t>(node) * stride();
  }
  KOKKOS_FORCEINLINE_FUNCTION double knudsen(int node) const { return domain.knudsen.data()[node]; }

  // Rates are weighted with the time that sound needs to cross the node, which makes them differences of fluxes.
  KOKKOS_FORCEINLINE_FUNCTION double crossing_time(int node) const {
    return domain.basis->weight[node % domain.nodes] / (domain.inverse_width(node / domain.nodes) * speed);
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
      for (int i = start + grid.first; i < start + grid.first + grid.points; ++i) {
        out[i] = scale * (g[first + i] - (g_before != nullptr ? g_before[first + i] : 0));
      }
    }
    const double values[components] = {U[node].mass, U[node].x, U[node].y, U[node].energy};
    for (int c = 0; c < components; ++c) out[row + c] = values[c] / unknowns.unit_of_U[c];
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
    const double* unit = unknowns.unit_of_U;
    const bool moves_along_y = unknowns.domain.gas.distributions > tangential;
    U[node] = {unit[0] * in[row], unit[1] * in[row + 1], moves_along_y ? unit[2] * in[row + 2] : 0,
               unit[3] * in[row + 3]};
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
