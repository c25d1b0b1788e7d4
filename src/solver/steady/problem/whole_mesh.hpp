// The whole mesh on the host, as the steady search sees it on every rank.
// Nodes are numbered (element, node), and the points of faces (element, side, line).
#pragma once

#include "kernels/boundary/loads.hpp"
#include "solver/space/discretization.hpp"

namespace rarefy {

inline constexpr int most_points = 2 * max_axes * kernels::most_nodes<max_axes - 1>;  // of an element
using NodeFluxes = std::array<kernels::Flux, kernels::most_nodes<max_axes>>;

class WholeMesh {
 public:
  struct Node {
    Point at;
    std::array<Point, max_axes> metric;  // J grad xi
    double inverse_jacobian, weight;
    double hoop;  // 1 / y about an axis, and else 0
  };
  struct Crossing {
    Point at;
    Point normal;   // out of the element
    double weight;  // the area that it stands for
    double length;  // of J grad xi
    int facing;     // the neighbour's point there, or -1
    int border;     // its number in `border`, or -1
    bool is_periodic;
  };

  explicit WholeMesh(const Discretization& of);

  const Discretization& space;
  const NodalMesh nodal;
  const int elements, nodes_each, points_each;
  std::vector<Node> nodes;
  std::vector<Crossing> points;
  const std::vector<FacePoint>& border;
  const std::vector<FacePoint> reported = nodal.reported_points();  // the border, and then the sections
  mutable std::vector<kernels::Condition> conditions;               // (border): a cache of the space's
  std::vector<kernels::Primitive> outside;                          // (border): the gas beyond a fixed boundary

  [[nodiscard]] int point_of(const FacePoint& point) const {
    return point.element * points_each + point.side * nodal.lines() + point.line;
  }
  [[nodiscard]] kernels::Face kind(int border_point) const {
    return space.face_kind(space.problem.condition(border[border_point]));
  }
  [[nodiscard]] kernels::Facing facing(int border_point) const { return facing_at(nodal.mesh(), border[border_point]); }
  // The node at this depth behind a point, and its weight in the trace there.
  [[nodiscard]] int node_behind(int point, int depth) const {
    const int own = point % points_each;
    return point / points_each * nodes_each + nodal.node_behind(own / nodal.lines(), own % nodal.lines(), depth);
  }
  [[nodiscard]] double trace_weight(int depth) const { return space.basis.trace[kernels::left][depth]; }

  // The neighbour's point there; on the boundary, the point itself.
  [[nodiscard]] int beyond(int point) const { return points[point].facing >= 0 ? points[point].facing : point; }

  [[nodiscard]] double volume(int element) const;
  // Of value(k), over an element's nodes.
  template <class Value>
  [[nodiscard]] kernels::Conserved mean(int element, const Value& value) const {
    kernels::Conserved total{};
    for (int k = 0; k < nodes_each; ++k) total = total + nodes[element * nodes_each + k].weight * value(k);
    return 1 / volume(element) * total;
  }

  // At one of the reported points, from this gas there and the flux that leaves it. No mass passes a solid boundary,
  // though its lagging density may say so.
  [[nodiscard]] kernels::PointLoad load_at(int point, kernels::Conserved outflow, const kernels::Primitive& gas,
                                           const kernels::Conserved& leaving) const {
    if (space.problem.condition(reported[point]).is_solid() && conditions[point].sticking == 0) outflow.mass = 0;
    const kernels::Facing out = facing_at(nodal.mesh(), reported[point]);
    return {outflow, {out(gas), out(leaving)}};
  }

  [[nodiscard]] std::vector<kernels::Primitive> primitives(const std::vector<kernels::Conserved>& U) const;

  // The weak divergence in an element, of the flux with these components (node, axis) and this outflow (point).
  // About an axis, it leaves out the flux around that.
  void divergence(int element, const kernels::Flux* flux, const kernels::Conserved* outflow,
                  kernels::Conserved* result) const;

  // (axis, node): the weak gradient in an element, of a quantity with these values at its nodes and points.
  template <class AtNode, class AtPoint>
  [[nodiscard]] auto gradient(int element, const AtNode& at_node, const AtPoint& at_point) const {
    std::array<std::array<decltype(at_node(0)), kernels::most_nodes<max_axes>>, max_axes> slopes;
    for (int axis = 0; axis < max_axes; ++axis) {  // the divergence of it times that axis's unit vector
      weak_divergence(
          element, [&](int k, const Point& metric) { return metric[axis] * at_node(k); },
          [&](int p) { return points[element * points_each + p].normal[axis] * at_point(p); }, slopes[axis].data());
    }
    for (int k = 0; k < nodes_each; ++k)
      slopes[1][k] = slopes[1][k] + -nodes[element * nodes_each + k].hoop * at_node(k);
    return slopes;
  }

  // Between this rank's values and those of all, for each element or for each point of the border. All ranks must
  // gather together.
  template <class Value>
  [[nodiscard]] std::vector<Value> own_part(const std::vector<Value>& all) const {
    return picked(all, space.partition.own(), all.size() / elements);
  }
  template <class Value>
  [[nodiscard]] std::vector<Value> gathered(const std::vector<Value>& own) const {
    return joined(own, space.partition.own(), elements, own.size() / space.domain.elements);
  }
  template <class Value>
  [[nodiscard]] std::vector<Value> own_border(const std::vector<Value>& all) const {
    return picked(all, space.conditions.own(), 1);
  }
  template <class Value>
  [[nodiscard]] std::vector<Value> gathered_border(const std::vector<Value>& own) const {
    return joined(own, space.conditions.own(), border.size(), 1);
  }

 private:
  // In place of a lambda, which nvcc would not let a kernel's function call from here.
  template <class Value>
  struct Listed {
    Value values[kernels::max_nodes];

    KOKKOS_FORCEINLINE_FUNCTION Value operator()(int i) const { return values[i]; }
  };

  // through(node, metric) is the flux along that metric, and outflow(point) the one out of the element.
  template <class Through, class Outflow, class Value>
  void weak_divergence(int element, const Through& through, const Outflow& outflow, Value* result) const {
    const int order = nodal.order();
    const int lines = nodal.lines();
    const Node* own = &nodes[size_t{1} * element * nodes_each];
    const Crossing* ends = &points[size_t{1} * element * points_each];
    std::fill_n(result, nodes_each, Value{});
    for (int number = 0; number < points_each / 2; ++number) {
      const kernels::Line line = kernels::make_line<max_axes>(order, element, number / lines, number % lines);
      Listed<Value> along;
      for (int m = 0; m < order; ++m) along.values[m] = through(line.node(m), own[line.node(m)].metric[line.axis]);
      const int first = 2 * line.axis * lines + line.index;
      const Value at_left = -ends[first].length * outflow(first);
      const Value at_right = ends[first + lines].length * outflow(first + lines);
      for (int k = 0; k < order; ++k) {
        Value& sum = result[line.node(k)];
        sum =
            sum + own[line.node(k)].inverse_jacobian * weak_derivative(space.basis, order, k, along, at_left, at_right);
      }
    }
  }

  template <class Value>
  static std::vector<Value> picked(const std::vector<Value>& all, const std::vector<int>& rows, size_t width) {
    std::vector<Value> own(rows.size() * width);
    for (size_t i = 0; i < rows.size(); ++i) std::copy_n(&all[rows[i] * width], width, &own[i * width]);
    return own;
  }
  template <class Value>
  [[nodiscard]] std::vector<Value> joined(const std::vector<Value>& own, const std::vector<int>& rows, size_t count,
                                          size_t width) const {
    std::vector<Value> all(count * width, Value{});
    for (size_t i = 0; i < rows.size(); ++i) std::copy_n(&own[i * width], width, &all[rows[i] * width]);
    space.ranks.add_up(all);
    return all;
  }
};

}  // namespace rarefy
