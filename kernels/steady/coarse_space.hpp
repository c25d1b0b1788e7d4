// A coarse model of the equations in one dimension: U, and at each node the cubic polynomials times its Gaussian on
// each half line. It holds the Navier-Stokes form of g and the jump at v = 0, which are what a sweep is slow to find.
#pragma once

#include "kernels/steady/unknowns.hpp"

namespace rarefy::kernels {

inline constexpr int most_modes = 4;

struct CoarseSpace {
  Unknowns unknowns;
  int modes;                    // on each half line
  Span<double***> polynomials;  // (node, modes + 1, size): orthonormal under the Gaussian, which is the last row

  KOKKOS_FORCEINLINE_FUNCTION int kinetic_size() const {
    return unknowns.row / unknowns.domain.velocities.size * 2 * modes;
  }
  KOKKOS_FORCEINLINE_FUNCTION int block_size() const { return unknowns.domain.nodes * (kinetic_size() + components); }

  // Within an element, g comes first.
  KOKKOS_FORCEINLINE_FUNCTION int index_of_U(int k, int component) const {
    return unknowns.domain.nodes * kinetic_size() + unknowns.elimination_order(k, component);
  }

  struct HalfLine {
    int begin, end;
  };
  KOKKOS_FORCEINLINE_FUNCTION HalfLine half_line(int half) const {
    const Velocities& grid = unknowns.domain.velocities;
    return half == 0 ? HalfLine{grid.first, grid.sector[1]} : HalfLine{grid.sector[1], grid.first + grid.points};
  }

  // Calls body(index in the block, offset of its distribution, half line, polynomial) for each mode of g at a node.
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each_mode(int node, const Body& body) const {
    for (int mode = 0; mode < kinetic_size(); ++mode) {
      body(node % unknowns.domain.nodes * kinetic_size() + mode, mode / (2 * modes) * unknowns.domain.velocities.size,
           half_line(mode / modes % 2), &polynomials(node, mode % modes, 0));
    }
  }
};

// Stieltjes's procedure: each polynomial is v times the last, made orthogonal to those before.
struct BuildModes {
  CoarseSpace space;
  const Maxwellian* maxwellians;

  KOKKOS_FUNCTION void operator()(int node) const {
    const Velocities& grid = space.unknowns.domain.velocities;
    double* gaussian = &space.polynomials(node, space.modes, 0);
    for (int half = 0; half < 2; ++half) {
      const CoarseSpace::HalfLine line = space.half_line(half);
      double peak = 0;
      for (int j = line.begin; j < line.end; ++j) {
        const double xi = maxwellians[node].xi(grid.v(0)[j]);
        peak =
            larger(peak, gaussian[j] = std::exp(-0.5 * xi * xi) + 1e-10);  // a half that the gas misses stays regular
      }
      for (int j = line.begin; j < line.end; ++j) gaussian[j] /= peak;
      const auto dot = [&](const double* a, const double* b) {
        double sum = 0;
        for (int j = line.begin; j < line.end; ++j) sum += grid.weights[j] * gaussian[j] * a[j] * b[j];
        return sum / space.unknowns.speed;
      };
      for (int p = 0; p < space.modes; ++p) {
        double* q = &space.polynomials(node, p, 0);
        for (int j = line.begin; j < line.end; ++j)
          q[j] = p == 0 ? 1 : grid.v(0)[j] * space.polynomials(node, p - 1, j);
        for (int earlier = 0; earlier < p; ++earlier) {
          const double overlap = dot(q, &space.polynomials(node, earlier, 0));
          for (int j = line.begin; j < line.end; ++j) q[j] -= overlap * space.polynomials(node, earlier, j);
        }
        const double norm = std::sqrt(dot(q, q));
        for (int j = line.begin; j < line.end; ++j) q[j] /= norm;
      }
    }
  }
};

struct Restrict {
  CoarseSpace space;
  Vector fine;
  Span<double**> coarse;  // (element, index)

  KOKKOS_FUNCTION void operator()(int node) const {
    const Unknowns& unknowns = space.unknowns;
    const double* in = unknowns.at(fine, node);
    double* out = &coarse(node / unknowns.domain.nodes, 0);
    space.each_mode(node, [&](int index, int offset, CoarseSpace::HalfLine line, const double* q) {
      double sum = 0;
      for (int j = line.begin; j < line.end; ++j) sum += unknowns.domain.velocities.weights[j] * q[j] * in[offset + j];
      out[index] = sum / unknowns.speed;
    });
    for (int c = 0; c < components; ++c) out[space.index_of_U(node % unknowns.domain.nodes, c)] = in[unknowns.row + c];
  }
};

// Adds to `fine`.
struct Prolong {
  CoarseSpace space;
  Span<double**> coarse;
  Vector fine;

  KOKKOS_FUNCTION void operator()(int node) const {
    const Unknowns& unknowns = space.unknowns;
    const double* in = &coarse(node / unknowns.domain.nodes, 0);
    double* out = unknowns.at(fine, node);
    space.each_mode(node, [&](int index, int offset, CoarseSpace::HalfLine line, const double* q) {
      if (in[index] == 0) return;
      for (int j = line.begin; j < line.end; ++j)
        out[offset + j] += in[index] * q[j] * space.polynomials(node, space.modes, j);
    });
    for (int c = 0; c < components; ++c) out[unknowns.row + c] += in[space.index_of_U(node % unknowns.domain.nodes, c)];
  }
};

}  // namespace rarefy::kernels
