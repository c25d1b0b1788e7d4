// What every kernel knows of the problem, and how a line of nodes looks across its two faces.
#pragma once

#include "kernels/dg/distribution.hpp"
#include "kernels/dg/geometry.hpp"
#include "kernels/gas/maxwellian.hpp"
#include "kernels/gas/velocities.hpp"

namespace rarefy::kernels {

using Field = Span<Conserved**>;  // (element, node)

// <v m g>, or the viscous flux in its place.
struct Fluxes {
  Span<Conserved***> along;  // (axis, element, node)
  Span<double**> around;     // (element, node): the normal stress along z, about an axis or of a polyatomic gas
};

// The boundary, and after it the shared faces.
// A point is where a line meets an EndFace. Its fluxes are those along that line.
struct Ends {
  Span<const EndFace*> faces;
  Span<Conserved*> state;       // (point): U outside a shared face, a fixed or open end, or an outflow
  Span<Conserved*> mean;        // its mean along the line there
  Span<Conserved*> micro_flux;  // <v m g> there
  Distribution inflow;          // (point, 1, velocity): the upwind value of g, for velocities that enter
  Span<Conserved*> flux;        // the whole flux of U where a face has its own, turned as the line is
  Maxwellian* maxwellians;      // (point, node of the line) beyond a shared face
};

struct LineEnd {
  Line line;
  Side side;
};

// What the transport of g multiplies by.
template <class Real>
struct Operators {
  const BasisOf<Real>* basis;
  const Real* upwind;  // (element, line, side of entry, node, order + 1), on a grid
};

struct Domain {
  RAREFY_COPY_OUT_OF_LINE(Domain);

  Gas gas;
  Velocities velocities;
  int axes;
  bool is_axisymmetric;
  int elements;
  int order;  // nodes on a line
  int lines;  // of an element, along each axis
  int nodes;  // of an element
  int batch;  // the elements that a kernel of the stage takes at a time
  const Basis* basis;
  InBothPrecisions<Operators> operators;
  bool has_one_knudsen;  // all lines then share the first one's upwind matrices
  double per_knudsen;    // the inverse of the unit in which the transport of g counts eps, so that floats can hold it
  const Element* mesh;
  Geometry geometry;
  Span<const double**> knudsen;
  Span<const double***> face_knudsen;  // (element, line, side)
  double left_share;                   // of the left trace in the numerical flux of <v m g>; T and M take the rest
  bool holds_fixed;                    // at a fixed end, on either side, T and u are given and <v m g> is the gas's
  bool conservative;                   // project with the grid's own Gram matrix, so that <m g> = 0 to round-off
  Ends ends;

  KOKKOS_FORCEINLINE_FUNCTION int row_size() const { return gas.distributions * velocities.size; }
  KOKKOS_FORCEINLINE_FUNCTION int resolved() const { return is_axisymmetric ? 3 : axes; }  // directions of the velocity

  template <int Axes>
  KOKKOS_FORCEINLINE_FUNCTION bool is_curved() const {
    return Axes > 1 && geometry.nodes != nullptr;
  }
  template <int Axes>
  KOKKOS_FORCEINLINE_FUNCTION Line line(int element, int axis, int index) const {
    return make_line<Axes>(order, element, axis, index, is_curved<Axes>());
  }
  // Where the axes are only known at run time.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Line any_line(int element, int axis, int index) const {
    return make_line(order, lines, element, axis, index, is_curved<max_axes>());
  }
  template <int Axes, class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each_line_along(int element, int axis, const Body& body) const {
    for (int index = 0; index < raised(order, Axes - 1); ++index) body(line<Axes>(element, axis, index));
  }
  // Those along x come first.
  template <int Axes, class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each_line(int element, const Body& body) const {
    for (int axis = 0; axis < Axes; ++axis) each_line_along<Axes>(element, axis, body);
  }
  // A line's share in a mean over the reference element.
  template <int Axes>
  KOKKOS_FORCEINLINE_FUNCTION double share(const Line& line) const {
    return weight_at<Axes - 1>(*basis, order, line.index);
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
  // The line's continuation across an interior face, with its nodes in this line's direction ...
  KOKKOS_FORCEINLINE_FUNCTION Line neighbour(Line line, Side side) const {
    const int other = mesh[line.element].across[line.axis][side];
    if (line.is_curved) {
      const ElementGeometry& own = geometry.elements[line.element];
      const int facing = own.facing[line.axis][side];
      line = make_line(order, lines, other, facing / 2, own.orientation[line.axis][side](line.index, order), true);
      if (facing % 2 == side) {
        line.first = line.node(order - 1);
        line.stride = -line.stride;
      }
    }
    line.element = other;
    return line;
  }
  // ... or its point on the boundary.
  KOKKOS_FORCEINLINE_FUNCTION int point(const Line& line, Side side) const {
    return mesh[line.element].across[line.axis][side] * lines + line.index;
  }
  KOKKOS_FORCEINLINE_FUNCTION LineEnd line_at(int point) const {
    const EndFace face = ends.faces(point / lines);
    return {any_line(face.element, face.axis, point % lines), face.side};
  }

  KOKKOS_FORCEINLINE_FUNCTION const NodeGeometry& node_geometry(int element, int node) const {
    return geometry.nodes[static_cast<size_t>(element) * nodes + node];
  }
  KOKKOS_FORCEINLINE_FUNCTION double hoop(int element, int node) const {
    return is_axisymmetric ? node_geometry(element, node).hoop : 0;
  }
  KOKKOS_FORCEINLINE_FUNCTION const FaceGeometry& face_geometry(const Line& line, Side side) const {
    return geometry.faces[(static_cast<size_t>(line.element) * axes * lines + line.number) * 2 + side];
  }
  KOKKOS_FORCEINLINE_FUNCTION Turn turn(const Line& line, Side side) const {
    if (!line.is_curved) return {line.axis, false, {}};
    return {line.axis, true, face_geometry(line, side).direction};
  }
  // For an element as a whole.
  template <int Axes>
  KOKKOS_FORCEINLINE_FUNCTION Turn turn(int element, int axis) const {
    if (!is_curved<Axes>()) return {axis, false, {}};
    return {axis, true, geometry.elements[element].direction[axis]};
  }

  // A line's part of div F at its node m is  scale * weak_derivative,  of `through` at the nodes, and at each face of
  // the normal flux times `face_length`. components(axis) gives F.
  KOKKOS_FORCEINLINE_FUNCTION double scale(const Line& line, int m) const {
    return line.is_curved ? node_geometry(line.element, line.node(m)).inverse_jacobian : inverse_width(line);
  }
  template <class Components>
  KOKKOS_FORCEINLINE_FUNCTION auto through(const Line& line, int m, const Components& components) const {
    if (!line.is_curved) return components(line.axis);
    return contract(axes, metric(line, m), components);
  }
  KOKKOS_FORCEINLINE_FUNCTION double face_length(const Line& line, Side side) const {
    return line.is_curved ? face_geometry(line, side).length : 1;
  }

  // With these, the speed along the line is v . metric, at a node and through a face.
  KOKKOS_FORCEINLINE_FUNCTION Vector metric(const Line& line, int m) const {
    if (line.is_curved) return node_geometry(line.element, line.node(m)).metric[line.axis];
    return unit_vector(line.axis);
  }
  KOKKOS_FORCEINLINE_FUNCTION Vector face_metric(const Line& line, Side side) const {
    if (!line.is_curved) return metric(line, 0);
    const FaceGeometry& at = face_geometry(line, side);
    return at.length * at.direction;
  }
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION const Real* upwind_matrix(const Line& line, Side entry) const {
    const size_t number = has_one_knudsen ? 0 : static_cast<size_t>(line.element) * axes * lines + line.number;
    return operators.as<Real>().upwind + (2 * number + entry) * order * (order + 1);
  }

  // The share of the outer trace in the numerical flux of <v m g> ...
  KOKKOS_FORCEINLINE_FUNCTION double outer_share_of_flux(const Line& line, Side side) const {
    const Face kind = face(line, side);
    if (kind == Face::mirror) return 0.5;
    if (kind == Face::outflow) return 1;
    if (kind == Face::fixed && holds_fixed) return 0;
    const bool forwards = !line.is_curved || geometry.elements[line.element].forwards[line.axis][side];
    return (side == left) == forwards ? left_share : 1 - left_share;
  }
  // ... and in that of T, u or M, which alternates with it.
  KOKKOS_FORCEINLINE_FUNCTION double outer_share_of_state(const Line& line, Side side) const {
    return has_own_flux(face(line, side)) ? 0.0 : 1 - outer_share_of_flux(line, side);
  }

  KOKKOS_FORCEINLINE_FUNCTION Conserved weigh(const Conserved* of_element, const Line& line,
                                              const double* weights) const {
    return combine(order, weights, [&](int m) { return of_element[line.node(m)]; });
  }
  KOKKOS_FORCEINLINE_FUNCTION Conserved weigh(const Field& field, const Line& line, const double* weights) const {
    return weigh(&field(line.element, 0), line, weights);
  }
  KOKKOS_FORCEINLINE_FUNCTION Conserved weigh(const Fluxes& fluxes, const Turn& normal, const Line& line,
                                              const double* weights) const {
    return normal.normal_part([&](int axis) { return weigh(&fluxes.along(axis, line.element, 0), line, weights); });
  }
  KOKKOS_FORCEINLINE_FUNCTION Conserved trace(const Field& field, const Line& line, Side side) const {
    return weigh(field, line, basis->trace[side]);
  }
  // Of the flux along the line.
  KOKKOS_FORCEINLINE_FUNCTION Conserved trace(const Fluxes& fluxes, const Line& line, Side side) const {
    return weigh(fluxes, turn(line, side), line, basis->trace[side]);
  }
  // Of value(node), over an element's volume.
  template <int Axes, class Value>
  KOKKOS_FORCEINLINE_FUNCTION auto mean(int element, const Value& value) const {
    if (Axes == 1) return combine(order, basis->weight, value);
    if (!is_curved<Axes>()) {
      decltype(value(0)) sum{};
      each_line_along<Axes>(element, 0, [&](const Line& line) {
        sum = sum + share<Axes>(line) * combine(order, basis->weight, [&](int m) { return value(line.node(m)); });
      });
      return sum;
    }
    auto sum = node_geometry(element, 0).share * value(0);
    for (int k = 1; k < nodes; ++k) sum = sum + node_geometry(element, k).share * value(k);
    return sum;
  }

  // What lies across a face: the trace or mean (by `inner` and `outer` weights) of a state (parity 1) or flux (-1).
  // weighed(line, weights) gives that of a line here.
  template <class Weighed>
  KOKKOS_FORCEINLINE_FUNCTION Conserved across(const Weighed& weighed, const Line& line, Side side, const double* inner,
                                               const double* outer, const Span<Conserved*>& given,
                                               double parity) const {
    const Face kind = face(line, side);
    if (kind == Face::interior) return weighed(neighbour(line, side), outer);
    if (kind == Face::shared || kind == Face::fixed || kind == Face::open) return given(point(line, side));
    if (kind == Face::outflow || kind == Face::opening)
      return weighed(line, kind == Face::outflow ? basis->weight : basis->trace[side]);
    return parity * reflected(weighed(line, inner), turn(line, side));
  }
  KOKKOS_FORCEINLINE_FUNCTION Conserved outer_state(const Field& state, const Line& line, Side side) const {
    const auto weighed = [&](const Line& of, const double* weights) { return weigh(state, of, weights); };
    return across(weighed, line, side, basis->trace[side], basis->trace[opposite(side)], ends.state, 1);
  }
  KOKKOS_FORCEINLINE_FUNCTION Conserved outer_mean(const Field& state, const Line& line, Side side) const {
    const auto weighed = [&](const Line& of, const double* weights) { return weigh(state, of, weights); };
    if (const Face kind = face(line, side); kind == Face::opening || kind == Face::outflow)  // the slope goes on
      return 2 * trace(state, line, side) - weighed(line, basis->weight);
    return across(weighed, line, side, basis->weight, basis->weight, ends.mean, 1);
  }
  KOKKOS_FORCEINLINE_FUNCTION Conserved outer_flux(const Fluxes& fluxes, const Line& line, Side side) const {
    const auto weighed = [&](const Line& of, const double* weights) {
      return weigh(fluxes, turn(line, side), of, weights);
    };
    return across(weighed, line, side, basis->trace[side], basis->trace[opposite(side)], ends.micro_flux, -1);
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
