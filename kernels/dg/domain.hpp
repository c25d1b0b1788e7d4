// What every kernel knows of the problem, and how a line of nodes looks across its two faces.
// What a line reads is turned so that x points along it: each flux is written for that one direction.
#pragma once

#include "kernels/dg/mesh.hpp"
#include "kernels/gas/velocities.hpp"
#include "kernels/gas/maxwellian.hpp"

namespace rarefy::kernels {

using Distribution = Span<double***>;  // (element, node, velocity)
using Field = Span<Conserved**>;       // (element, node)
using Fluxes = Span<Conserved***>;     // (axis, element, node)

KOKKOS_FORCEINLINE_FUNCTION Field along(const Fluxes& fluxes, int axis) {
  return Field(&fluxes(axis, 0, 0), fluxes.extent(1), fluxes.extent(2));
}

// The boundary, and after it the shared faces.
// A point is where a line meets an EndFace, and its vectors are turned as that line's are.
struct Ends {
  Span<const EndFace*> faces;
  Span<Conserved*> state;       // (point): U outside a shared face, or a fixed or open end
  Span<Conserved*> mean;        // its mean along the line there
  Span<Conserved*> micro_flux;  // <v m g> there
  Span<double**> inflow;        // (point, velocity): the upwind value of eps g, for velocities that enter
  Span<Conserved*> flux;        // the whole flux of U at an open end or a wall
  Maxwellian* maxwellians;      // (point, node of the line) beyond a shared face
};

struct Domain {
  Gas gas;
  Velocities velocities;
  int axes;
  int elements;
  int order;  // nodes on a line
  int lines;  // of an element, along each axis
  int nodes;  // of an element
  const Basis* basis;
  const Element* mesh;
  Span<const double**> knudsen;
  Span<const double***> face_knudsen;  // (element, line, side)
  double left_share;                   // of the left trace in the numerical flux of <v m g>; T and M take the rest
  bool conservative;                   // project with the grid's own Gram matrix, so that <m g> = 0 to round-off
  Ends ends;

  KOKKOS_FORCEINLINE_FUNCTION int row_size() const { return gas.distributions * velocities.size; }

  template <int Axes, class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each_line_along(int element, int axis, const Body& body) const {
    for (int index = 0; index < (Axes == 1 ? 1 : order); ++index) body(make_line<Axes>(order, element, axis, index));
  }
  // Those along x come first.
  template <int Axes, class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each_line(int element, const Body& body) const {
    for (int axis = 0; axis < Axes; ++axis) each_line_along<Axes>(element, axis, body);
  }
  // A line's share in a mean over the element.
  template <int Axes>
  KOKKOS_FORCEINLINE_FUNCTION double share(const Line& line) const {
    return Axes == 1 ? 1 : basis->weight[line.index];
  }

  KOKKOS_FORCEINLINE_FUNCTION double inverse_width(const Line& line) const {
    return mesh[line.element].inverse_width[line.axis];
  }
  KOKKOS_FORCEINLINE_FUNCTION double knudsen_at(const Line& line, Side side) const {
    return face_knudsen(line.element, line.number, side);
  }
  KOKKOS_FORCEINLINE_FUNCTION Face face(const Line& line, Side side) const {
    return mesh[line.element].kind[line.axis][side];
  }
  // The line's continuation across an interior face ...
  KOKKOS_FORCEINLINE_FUNCTION Line neighbour(Line line, Side side) const {
    line.element = mesh[line.element].across[line.axis][side];
    return line;
  }
  // ... or its point on the boundary.
  KOKKOS_FORCEINLINE_FUNCTION int point(const Line& line, Side side) const {
    return mesh[line.element].across[line.axis][side] * lines + line.index;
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

  KOKKOS_FORCEINLINE_FUNCTION Conserved weigh(const Field& field, const Line& line, const double* weights) const {
    const Conserved* values = &field(line.element, 0);
    return turned(combine(order, weights, [&](int m) { return values[line.node(m)]; }), line.axis);
  }
  KOKKOS_FORCEINLINE_FUNCTION Conserved trace(const Field& field, const Line& line, Side side) const {
    return weigh(field, line, basis->trace[side]);
  }
  template <int Axes>
  KOKKOS_FORCEINLINE_FUNCTION Conserved mean(const Field& field, int element) const {
    if (Axes == 1) return weigh(field, make_line<1>(order, element, 0, 0), basis->weight);
    Conserved sum{};
    each_line_along<Axes>(element, 0,
                          [&](const Line& line) { sum = sum + share<Axes>(line) * weigh(field, line, basis->weight); });
    return sum;
  }

  // What lies across a face: the trace or mean (by `inner` and `outer` weights) of a state (parity 1) or flux (-1).
  KOKKOS_FORCEINLINE_FUNCTION Conserved across(const Field& field, const Line& line, Side side, const double* inner,
                                               const double* outer, const Span<Conserved*>& given,
                                               double parity) const {
    const Face kind = face(line, side);
    if (kind == Face::interior) return weigh(field, neighbour(line, side), outer);
    if (kind == Face::shared || kind == Face::fixed || kind == Face::open) return given(point(line, side));
    if (kind == Face::outflow) return weigh(field, line, basis->weight);
    return parity * mirrored(weigh(field, line, inner));
  }
  KOKKOS_FORCEINLINE_FUNCTION Conserved outer_state(const Field& state, const Line& line, Side side) const {
    return across(state, line, side, basis->trace[side], basis->trace[opposite(side)], ends.state, 1);
  }
  KOKKOS_FORCEINLINE_FUNCTION Conserved outer_mean(const Field& state, const Line& line, Side side) const {
    return across(state, line, side, basis->weight, basis->weight, ends.mean, 1);
  }
  KOKKOS_FORCEINLINE_FUNCTION Conserved outer_flux(const Field& flux, const Line& line, Side side) const {
    return across(flux, line, side, basis->trace[side], basis->trace[opposite(side)], ends.micro_flux, -1);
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
