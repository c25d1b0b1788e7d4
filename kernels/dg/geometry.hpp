// The metric terms of curved elements:  div F = (1 / J) sum over axes of d/dxi (J grad xi . F).
// A grid needs none of them: its lines run along the axes.
//
// About an axis every mesh has them, and both J and J grad xi include the girth, 2 pi y. The divergence of the unit
// vector along y is then not zero but 1 / y, which is called `hoop` here.
#pragma once

#include "kernels/dg/mesh.hpp"
#include "kernels/gas/gas.hpp"

namespace rarefy::kernels {

// Makes x point along a line of nodes, so that each flux is written for that one direction. It is a reflection, so
// turning twice gives a vector back.
struct Turn {
  int axis;  // on a grid
  bool is_oblique;
  Vector normal;  // otherwise, the line's unit vector

  // The component along the line, of the vector with these components(axis). A plane has none along z to ask for.
  template <class Components>
  KOKKOS_FORCEINLINE_FUNCTION auto normal_part(const Components& components) const {
    if (!is_oblique) return components(axis);
    return contract(normal.z == 0 ? 2 : 3, normal, components);
  }
  // It swaps x and the normal, in their plane, which `aside` spans with x.
  KOKKOS_FORCEINLINE_FUNCTION Vector operator()(const Vector& a) const {
    if (!is_oblique) return a.with(0, a[axis]).with(axis, a.x);
    const double across = normal.z == 0 ? 0 : magnitude(across_x(normal));
    const Vector aside = across > 0 ? 1 / across * across_x(normal) : unit_vector(1);
    const double part = dot(aside, a);
    return (a - part * aside + (dot(aside, normal) * a.x - normal.x * part) * aside).with(0, dot(normal, a));
  }
};

// U, or a Primitive.
template <class State>
KOKKOS_FORCEINLINE_FUNCTION State turned(const State& a, const Turn& turn) {
  const auto& [first, vector, last] = a;
  return {first, turn(vector), last};
}

// In a mirror that lies across the line.
KOKKOS_FORCEINLINE_FUNCTION Vector reflected(const Vector& a, const Turn& turn) {
  return turn.is_oblique ? a - 2 * dot(turn.normal, a) * turn.normal : a.with(turn.axis, -a[turn.axis]);
}

KOKKOS_FORCEINLINE_FUNCTION Conserved reflected(const Conserved& a, const Turn& turn) {
  return {a.mass, reflected(a.momentum, turn), a.energy};
}

struct NodeGeometry {
  Vector metric[max_axes];  // J grad xi
  double inverse_jacobian;
  double share;  // of the element's volume
  double hoop;   // as the DG operator has it; 0 in a plane
};

struct FaceGeometry {
  Vector direction;  // J grad xi, as a unit vector ...
  double length;     // ... and its length
};

struct ElementGeometry {
  Vector direction[max_axes];            // the unit vector of grad xi, in the middle
  int facing[max_axes][2];               // at each face, the neighbour's side: 2 * axis + side
  Orientation orientation[max_axes][2];  // how it counts its lines there
  bool forwards[max_axes][2];  // whether xi rises in the one direction that makes fluxes alternate on both sides alike
};

// All are null for a grid, unless it is turned about an axis.
struct Geometry {
  const ElementGeometry* elements;
  const NodeGeometry* nodes;  // (element, node)
  const FaceGeometry* faces;  // (element, line, side)
};

}  // namespace rarefy::kernels
