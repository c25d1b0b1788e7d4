// The metric terms of curved elements:  div F = (1 / J) sum over axes of d/dxi (J grad xi . F).
// A grid needs none of them: its lines run along x and y.
//
// About an axis every mesh has them, and both J and J grad xi include the girth, 2 pi y. The divergence of the unit
// vector along y is then not zero but 1 / y, which is called `hoop` here.
#pragma once

#include "kernels/dg/mesh.hpp"
#include "kernels/gas/gas.hpp"

namespace rarefy::kernels {

template <class Real>
struct MetricOf {
  Real x, y;  // J grad xi
};
using Metric = MetricOf<double>;

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION MetricOf<Real> scaled(double factor, const Metric& metric) {
  return {static_cast<Real>(factor * metric.x), static_cast<Real>(factor * metric.y)};
}

// Makes x point along a line of nodes, so that each flux is written for that one direction. It is a reflection, so
// turning twice gives a vector back.
struct Turn {
  int axis;  // on a grid
  bool is_oblique;
  double x, y;  // otherwise, the line's unit normal

  // The component along the line, of the vector with these components(axis).
  template <class Components>
  KOKKOS_FORCEINLINE_FUNCTION auto normal_part(const Components& components) const {
    if (!is_oblique) return components(axis);
    return x * components(0) + y * components(1);
  }
  // The component across it.
  KOKKOS_FORCEINLINE_FUNCTION double tangential_part(double along_x, double along_y) const {
    if (!is_oblique) return axis == 0 ? along_y : along_x;
    return y * along_x - x * along_y;
  }
};

KOKKOS_FORCEINLINE_FUNCTION Conserved turned(const Conserved& a, const Turn& turn) {
  if (!turn.is_oblique) return turned(a, turn.axis);
  return {a.mass, turn.x * a.x + turn.y * a.y, turn.tangential_part(a.x, a.y), a.energy};
}

KOKKOS_FORCEINLINE_FUNCTION Primitive turned(const Primitive& w, const Turn& turn) {
  const double normal = turn.normal_part([&](int axis) { return axis == 0 ? w.ux : w.uy; });
  return {w.density, normal, turn.tangential_part(w.ux, w.uy), w.temperature};
}

// In a mirror that lies across the line.
KOKKOS_FORCEINLINE_FUNCTION Conserved reflected(const Conserved& a, const Turn& turn) {
  return turned(mirrored(turned(a, turn)), turn);
}

struct NodeGeometry {
  Metric metric[max_axes];
  double inverse_jacobian;
  double share;  // of the element's volume
  double hoop;   // as the DG operator has it; 0 in a plane
};

struct FaceGeometry {
  double x, y, length;  // J grad xi, as a unit vector and its length
};

struct ElementGeometry {
  Metric direction[max_axes];  // the unit vector of grad xi, in the middle
  int facing[max_axes][2];     // at each face, the neighbour's side: 2 * axis + side
  bool reversed[max_axes][2];  // whether it counts its lines there the other way
  bool forwards[max_axes][2];  // whether xi rises in the one direction that makes fluxes alternate on both sides alike
};

// All are null for a grid in a plane.
struct Geometry {
  const ElementGeometry* elements;
  const NodeGeometry* nodes;  // (element, node)
  const FaceGeometry* faces;  // (element, line, side)
};

}  // namespace rarefy::kernels
