// What every kernel knows of the problem, and how it looks across a face.
#pragma once

#include "kernels/core/basis.hpp"
#include "kernels/core/velocities.hpp"
#include "kernels/gas/gas.hpp"

namespace rarefy::kernels {

using Distribution = Span<double***>;  // (element, node, velocity)
using Field = Span<Conserved**>;       // (element, node)

enum class Face {
  interior,  // periodic ends too
  fixed,     // a given state outside, joined by the interior's numerical fluxes
  outflow,   // the element's own mean outside
  mirror,    // the element's mirror image outside
  open,      // a given f enters, and the flux of U is that of the upwind f
  wall       // likewise, but the wall emits f
};

// The two ends of the mesh.
struct Ends {
  Face kind[2];
  Conserved state[2];       // U outside a fixed or open end
  Conserved micro_flux[2];  // <v m g> there
  Span<double**> inflow;    // (side, velocity): the upwind value of eps g, for velocities that enter
  Span<Conserved*> flux;    // (side): the whole flux of U at an open end or a wall
};

struct Domain {
  Gas gas;
  Velocities velocities;
  int elements;
  int nodes;
  const Basis* basis;
  Span<const double*> inverse_width;
  Span<const double**> knudsen;
  Span<const double*> face_knudsen;
  double left_share;  // of the left trace in the numerical flux of <v m g>; T and M take the rest
  bool conservative;  // project with the grid's own Gram matrix, so that <m g> = 0 to round-off
  Ends ends;

  KOKKOS_FORCEINLINE_FUNCTION int row_size() const { return gas.distributions * velocities.size; }

  KOKKOS_FORCEINLINE_FUNCTION Face face(int element, Side side) const {
    return element == (side == left ? 0 : elements - 1) ? ends.kind[side] : Face::interior;
  }
  KOKKOS_FORCEINLINE_FUNCTION int neighbour(int element, Side side) const {
    if (side == left) return element == 0 ? elements - 1 : element - 1;
    return element == elements - 1 ? 0 : element + 1;
  }

  // The share of the outer trace in the numerical flux of <v m g> ...
  KOKKOS_FORCEINLINE_FUNCTION double outer_share_of_flux(Face kind, Side side) const {
    if (kind == Face::mirror) return 0.5;
    return side == left ? left_share : 1 - left_share;
  }
  // ... and in that of T, u or M, which alternates with it.
  KOKKOS_FORCEINLINE_FUNCTION double outer_share_of_state(Face kind, Side side) const {
    return kind == Face::open || kind == Face::wall ? 0.0 : 1 - outer_share_of_flux(kind, side);
  }

  KOKKOS_FORCEINLINE_FUNCTION Conserved weigh(const Field& field, int element, const double* weights) const {
    const Conserved* values = &field(element, 0);
    return combine(nodes, weights, [&](int m) { return values[m]; });
  }
  KOKKOS_FORCEINLINE_FUNCTION Conserved trace(const Field& field, int element, Side side) const {
    return weigh(field, element, basis->trace[side]);
  }
  KOKKOS_FORCEINLINE_FUNCTION Conserved mean(const Field& field, int element) const {
    return weigh(field, element, basis->weight);
  }

  // What lies across a face: the trace or mean (by `inner` and `outer` weights) of a state (parity 1) or flux (-1).
  KOKKOS_FORCEINLINE_FUNCTION Conserved across(const Field& field, int element, Side side, const double* inner,
                                               const double* outer, const Conserved& given, double parity) const {
    const Face kind = face(element, side);
    if (kind == Face::interior) return weigh(field, neighbour(element, side), outer);
    if (kind == Face::fixed || kind == Face::open) return given;
    if (kind == Face::outflow) return mean(field, element);
    return parity * mirrored(weigh(field, element, inner));
  }
  KOKKOS_FORCEINLINE_FUNCTION Conserved outer_state(const Field& state, int element, Side side) const {
    return across(state, element, side, basis->trace[side], basis->trace[opposite(side)], ends.state[side], 1);
  }
  KOKKOS_FORCEINLINE_FUNCTION Conserved outer_mean(const Field& state, int element, Side side) const {
    return across(state, element, side, basis->weight, basis->weight, ends.state[side], 1);
  }
  KOKKOS_FORCEINLINE_FUNCTION Conserved outer_flux(const Field& flux, int element, Side side) const {
    return across(flux, element, side, basis->trace[side], basis->trace[opposite(side)], ends.micro_flux[side], -1);
  }
};

// share * outer() + (1 - share) * inner(), without evaluating a side that does not count.
template <class Inner, class Outer>
KOKKOS_FORCEINLINE_FUNCTION auto blend(double share, const Inner& inner, const Outer& outer) {
  if (share == 0) return inner();
  if (share == 1) return outer();
  return share * outer() + (1 - share) * inner();
}

}  // namespace rarefy::kernels
