// The mesh as kernels see it: elements that know what lies across their faces, and the lines of nodes inside them.
// Every DG operator acts on one line. An element has order^(axes - 1) of them along each axis.
#pragma once

#include "kernels/backend/axes.hpp"
#include "kernels/dg/basis.hpp"

namespace rarefy::kernels {

template <int Axes>
inline constexpr int most_nodes = raised(most_order<Axes>, Axes);

enum class Face {
  interior,  // periodic ends too
  shared,    // an interior face whose far side lies in another part of the mesh, which gives its traces
  fixed,     // a given state outside, joined by the interior's numerical fluxes
  outflow,   // the line's own mean outside, with a wave that enters
  mirror,    // the line's mirror image outside
  open,      // a given f enters, and the flux of U is that of the upwind f
  opening,   // likewise, but the boundary emits f by its Condition
  wall       // likewise, and no gas passes
};

// Whether the boundary's kernel gives the whole flux of U there.
KOKKOS_FORCEINLINE_FUNCTION bool has_own_flux(Face kind) {
  return kind == Face::open || kind == Face::opening || kind == Face::wall;
}

struct Element {
  double inverse_width[max_axes];  // the largest |grad xi|; 0 along an axis that the mesh does not have
  Face kind[max_axes][2];          // (axis, side)
  int across[max_axes][2];         // the neighbour at an interior face, else the number of the EndFace
};

struct EndFace {
  int element, axis;
  Side side;
  Orientation orientation{};  // of a shared face: how the other rank counts its lines
};

// Nodes are numbered with xi fastest.
struct Line {
  int element;
  int axis;
  int index;   // among the element's lines along this axis
  int number;  // among all its lines
  int first, stride;
  bool is_curved;  // whether the mesh has a Geometry

  KOKKOS_FORCEINLINE_FUNCTION int node(int m) const { return first + m * stride; }
};

// Of an element with so many lines along each axis.
KOKKOS_FORCEINLINE_FUNCTION Line make_line(int order, int lines, int element, int axis, int index, bool is_curved) {
  const int stride = raised(order, axis);
  const int below = axis == 0 ? 0 : (index < stride ? index : index % stride);  // the part of the earlier axes
  return {element, axis, index, axis * lines + index, below + (index - below) * order, stride, is_curved};
}

template <int Axes>
KOKKOS_FORCEINLINE_FUNCTION Line make_line(int order, int element, int axis, int index, bool is_curved = false) {
  if (Axes == 1) return {element, 0, 0, 0, 0, 1, false};
  return make_line(order, raised(order, Axes - 1), element, axis, index, is_curved);
}

// The Gauss weight of a node, or of a line, which has its place on so many axes.
template <int Axes, class Real>
KOKKOS_FORCEINLINE_FUNCTION Real weight_at(const BasisOf<Real>& basis, int order, int index) {
  Real weight = 1;
  for (int axis = 0; axis < Axes; ++axis, index /= order)
    weight *= basis.weight[axis + 1 < Axes ? index % order : index];
  return weight;
}

}  // namespace rarefy::kernels
