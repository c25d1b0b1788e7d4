// A rank's elements, as the kernels on the moments of a steady search see them: node by node, and point by point.
// Nodes are numbered (element, node), and the points of faces (element, side, line).
#pragma once

#include "kernels/boundary/condition.hpp"

namespace rarefy::kernels {

struct FluidMesh {
  struct Node {
    Vector at;
    Vector metric[max_axes];  // J grad xi
    double inverse_jacobian, weight;
    double hoop;      // 1 / y about an axis, and else 0
    double per_size;  // of its element there
    double knudsen;
  };
  struct Crossing {
    Vector at;
    Vector normal;  // out of the element
    double weight;  // the area that it stands for
    double length;  // of J grad xi
    int facing;     // the neighbour's point there, or -1. Those of other ranks follow this one's
    int border;     // its number in `border`, or -1
    int port;       // its place in the element, if each face counts its lines as the element that leads it does
    bool is_periodic;
  };
  struct Border {
    int point;
    int boundary;
    Face kind;
    Facing facing;
    Primitive outside;  // the gas beyond a fixed boundary
    bool is_solid;
    bool is_coupled;  // to the other points of an outflow
    double evening_rate;
  };

  Gas gas;
  const Basis* basis;
  int axes, order, lines;
  int elements, nodes_each, points_each;
  int border_count, reported_count;
  bool is_kinetic;
  const Node* nodes;
  const Crossing* points;
  const Border* border;         // (reported point): the border, and then the sections
  const Condition* conditions;  // (border)

  KOKKOS_FORCEINLINE_FUNCTION int node_count() const { return elements * nodes_each; }
  KOKKOS_FORCEINLINE_FUNCTION int point_count() const { return elements * points_each; }

  // The node at this depth behind one of an element's points ...
  KOKKOS_FORCEINLINE_FUNCTION int own_node_behind(int own, int depth) const {
    const int side = own / lines;
    return make_line(order, lines, 0, side / 2, own % lines, false).node(side % 2 == left ? depth : order - 1 - depth);
  }
  // ... or behind one of the mesh's, and its weight in the trace there.
  KOKKOS_FORCEINLINE_FUNCTION int node_behind(int point, int depth = 0) const {
    return point / points_each * nodes_each + own_node_behind(point % points_each, depth);
  }
  KOKKOS_FORCEINLINE_FUNCTION double trace_weight(int depth) const { return basis->trace[left][depth]; }

  // The neighbour's point there; on the boundary, the point itself.
  KOKKOS_FORCEINLINE_FUNCTION int beyond(int point) const {
    return points[point].facing >= 0 ? points[point].facing : point;
  }

  KOKKOS_FORCEINLINE_FUNCTION int port(int point) const { return point - point % points_each + points[point].port; }

  KOKKOS_FORCEINLINE_FUNCTION double relaxation_time(int node, const Primitive& w) const {
    return nodes[node].knudsen / gas.collision_frequency(w);
  }

  KOKKOS_FORCEINLINE_FUNCTION double volume(int element) const {
    double sum = 0;
    for (int k = 0; k < nodes_each; ++k) sum += nodes[element * nodes_each + k].weight;
    return sum;
  }
  // Of value(k), over an element's nodes.
  template <class Value>
  KOKKOS_FORCEINLINE_FUNCTION Conserved mean(int element, const Value& value) const {
    Conserved total{};
    for (int k = 0; k < nodes_each; ++k) total = total + nodes[element * nodes_each + k].weight * value(k);
    return 1 / volume(element) * total;
  }

  // The weak divergence at node k of an element. through(node, metric) is the flux along that metric, and
  // outflow(point) the one out of the element, both by their numbers in it. About an axis, it leaves out the flux
  // around that.
  template <class Through, class Outflow>
  KOKKOS_FORCEINLINE_FUNCTION auto divergence(int element, int k, const Through& through,
                                              const Outflow& outflow) const {
    const Node* own = nodes + element * nodes_each;
    const Crossing* ends = points + element * points_each;
    decltype(outflow(0)) sum{};
    for (int axis = 0, stride = 1; axis < axes; ++axis, stride *= order) {
      const int place = k / stride % order;
      const int first = 2 * axis * lines + k % stride + k / (stride * order) * stride;
      const auto along = [&](int m) {
        const int node = k + (m - place) * stride;
        return through(node, own[node].metric[axis]);
      };
      sum = sum + own[k].inverse_jacobian * weak_derivative(*basis, order, place, along,
                                                            -ends[first].length * outflow(first),
                                                            ends[first + lines].length * outflow(first + lines));
    }
    return sum;
  }

  // The weak gradient there, of a quantity with these values at the element's nodes and points. Along each axis, it is
  // the divergence of that times the axis's unit vector.
  template <class AtNode, class AtPoint>
  KOKKOS_FORCEINLINE_FUNCTION auto gradient(int element, int k, const AtNode& at_node, const AtPoint& at_point) const {
    using Value = decltype(at_node(0));
    const auto along = [](const Vector& direction, const Value& value) {
      VectorOf<Value> parts;
      for (int axis = 0; axis < max_axes; ++axis) parts[axis] = direction[axis] * value;
      return parts;
    };
    VectorOf<Value> slopes = divergence(
        element, k, [&](int m, const Vector& metric) { return along(metric, at_node(m)); },
        [&](int p) { return along(points[element * points_each + p].normal, at_point(p)); });
    slopes.y = slopes.y + -nodes[element * nodes_each + k].hoop * at_node(k);
    return slopes;
  }
};

}  // namespace rarefy::kernels
