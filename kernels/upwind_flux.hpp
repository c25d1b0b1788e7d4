// The transport of g:  D = div (eps v g), with the upwind value of g at each face. eps counts in the domain's unit.
#pragma once

#include "kernels/dg/traces.hpp"
#include "kernels/stage/batch.hpp"

namespace rarefy::kernels {

template <int Axes, class Lanes>
class Transport {
 public:
  using Real = typename Lanes::Real;
  using Pack = typename Lanes::Pack;

  KOKKOS_FORCEINLINE_FUNCTION Transport(Scratch& scratch, const Domain& domain, int elements)
      : entries_(scratch.take<Entry>(elements * 2 * Axes * domain.lines)),
        nodes_(scratch.take<Node>(domain.is_curved<Axes>() ? elements * domain.nodes : 0)) {}

  // Fills the rows `transport` (node, velocity) of a batch.
  RAREFY_OUT_OF_LINE void fill(const Lanes& lanes, const Domain& domain, const Distribution& g, const Batch& batch,
                               Real* transport) const {
    const int lines = lines_of(domain.order);
    lanes.each_item(batch.elements * lines, [&](int i) {
      const int place = i / lines;
      const int number = i % lines;
      prefetch(domain.mesh + batch.first + place, 2 * batch.elements);
      prefetch(&domain.face_knudsen(batch.first + place, 0, 0), 4 * lines * batch.elements);
      prepare(domain, g, domain.line<Axes>(batch.first + place, number / domain.lines, number % domain.lines),
              entries_ + 2 * i, nodes_ + place * domain.nodes);
    });
    with_nodes<Axes>(domain.order, [&](auto count) {
      constexpr int order = decltype(count)::value;
      constexpr int nodes = nodes_of(order);
      const int size = g.row_size<Real>();
      // Calls sum(rows, advection) for an element of the batch, and the velocities of a sector.
      const auto in_element = [&](int place, int sector, const auto& sum) {
        const Rows rows{g.row<Real>(batch.first + place), transport + place * nodes * size, size, batch.nodes * size};
        const Entry* entries = entries_ + 2 * place * lines;
        if constexpr (Axes > 1) {
          const BasisOf<Real>& basis = *domain.operators.as<Real>().basis;
          const auto curved = [&](const Line& line) {
            return [&, line](const Velocity& v, const Pack* q, const auto& put) {
              advect_curved<order>(basis, line, entries + 2 * line.number, nodes_ + place * nodes, v, q, put);
            };
          };
          if (domain.is_curved<Axes>()) return sum(rows, curved);
        }
        sum(rows, [&](const Line& line) {
          return Straight<order>(line, entries[2 * line.number + ((sector >> line.axis) % 2 == 1 ? left : right)]);
        });
      };
      const Velocities& grid = domain.velocities;
      if constexpr (Lanes::width > 1) {
        lanes.each_node(batch.elements << Axes, [&](int i) {
          const int sector = i % (1 << Axes);
          in_element(i >> Axes, sector, [&](const Rows& rows, const auto& advection) {
            sum_sector<order>(lanes, grid, sector, rows, advection);
          });
        });
      } else {
        lanes.each_velocity_of_element(0, batch.elements * size, [&](int i) {
          const int j = i % grid.size;
          const Velocity v{load_velocity<Axes, Lanes>(grid.v<Real>(0), grid.size, j), i % size, 0};
          in_element(i / size, grid.sector_of<Axes>(j),
                     [&](const Rows& rows, const auto& advection) { sum_velocity<order>(v, rows, advection); });
        });
      }
    });
  }

 private:
  // An end of a line, as the g that enters there sees it. The speeds below all have eps in them.
  struct Entry {
    Trace<Real> beyond;
    VectorOf<Real> metric;  // v . metric is the speed through the face
    const Real* matrix;     // on a grid
  };
  // Of a curved element.
  struct Node {
    VectorOf<Real> metric[Axes];
    Real scale;
  };
  struct Rows {
    const Real* own;
    Real* out;
    int size;
    long ahead;  // where the next batch has them
  };
  struct Velocity {
    VectorOf<Pack> along;
    int i;  // its place in a row
    long ahead;

    KOKKOS_FORCEINLINE_FUNCTION Pack through(const VectorOf<Real>& metric) const { return dot<Axes>(metric, along); }
  };

  KOKKOS_FORCEINLINE_FUNCTION static constexpr int lines_of(int order) { return Axes * raised(order, Axes - 1); }
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int nodes_of(int order) { return raised(order, Axes); }

  KOKKOS_FORCEINLINE_FUNCTION static void prepare(const Domain& domain, const Distribution& g, const Line& line,
                                                  Entry* entries, Node* nodes) {
    const double scale = line.is_curved ? 1 : domain.inverse_width(line);
    for (const Side side : {left, right}) {
      entries[side] = {
          trace_beyond<Real>(domain, g, line, side),
          in_lane<Real>(scale * domain.knudsen_at(line, side) * domain.per_knudsen * domain.face_metric(line, side)),
          line.is_curved ? nullptr : domain.upwind_matrix<Real>(line, side)};
    }
    for (int m = 0; line.is_curved && m < domain.order; ++m) {
      const int k = line.node(m);
      nodes[k].metric[line.axis] =
          in_lane<Real>(domain.knudsen(line.element, k) * domain.per_knudsen * domain.metric(line, m));
      if (line.axis == 0) nodes[k].scale = static_cast<Real>(domain.scale(line, m));
    }
  }

  // advection(line)(v, q, put) has g at the line's nodes in q, and gives its part at node m as put(m, factor, slope).
  // A CPU takes a sector of the velocities line by line, while its rows stay in the first cache.
  template <int Order, class Advection>
  KOKKOS_FORCEINLINE_FUNCTION static void sum_sector(const Lanes& lanes, const Velocities& grid, int sector,
                                                     const Rows rows, const Advection& advection) {
    const int size = grid.size;
    const int first = grid.sector[sector];
    const int count = grid.sector[sector + 1] - first;
    const Real* components = grid.v<Real>(0) + first;
    constexpr int lines = lines_of(Order) / Axes;
    RAREFY_UNROLL
    for (int axis = 0; axis < Axes; ++axis) {
      RAREFY_KEEP_LOOP
      for (int index = 0; index < lines; ++index) {
        const Line line = make_line<Axes>(Order, 0, axis, index);
        const auto advect = advection(line);
        const int stride = line.stride * rows.size;
        for (int start = first; start < rows.size; start += size) {
          const Real* own = rows.own + line.first * rows.size + start;
          Real* out = rows.out + line.first * rows.size + start;
          lanes.each_velocity(count, [&](int j) {
            const Velocity v{load_velocity<Axes, Lanes>(components, size, j), start + j, rows.ahead};
            Pack q[Order];
            for (int m = 0; m < Order; ++m) {
              q[m] = Lanes::load(own + m * stride + j);
              if (axis == 0) prefetch(own + m * stride + j, 2 * rows.ahead);
            }
            advect(v, q, [&](int m, const Pack& factor, const Pack& slope) {
              Real* sum = out + m * stride + j;
              Lanes::store(sum, axis == 0 ? factor * slope : Lanes::fma(factor, slope, Lanes::load(sum)));
            });
          });
        }
      }
    }
  }

  // A GPU's lane takes one velocity through all lines. If it can keep their sums in registers, its loads all overlap.
  template <int Order, class Advection>
  KOKKOS_FORCEINLINE_FUNCTION static void sum_velocity(const Velocity& v, const Rows& rows,
                                                       const Advection& advection) {
    constexpr int lines = lines_of(Order) / Axes;
    constexpr bool keeps = nodes_of(Order) <= 9;
    Pack kept[keeps ? nodes_of(Order) : 1];
    const auto add_line = [&](int number) {
      const Line line = make_line<Axes>(Order, 0, number / lines, number % lines);
      Pack q[Order];
      for (int m = 0; m < Order; ++m) q[m] = rows.own[line.node(m) * rows.size + v.i];
      advection(line)(v, q, [&](int m, const Pack& factor, const Pack& slope) {
        Pack& sum = keeps ? kept[line.node(m)] : rows.out[line.node(m) * rows.size + v.i];
        sum = line.axis == 0 ? factor * slope : Lanes::fma(factor, slope, sum);
      });
    };
    if constexpr (keeps) {
      unrolled<Axes * lines>(add_line);
      for (int k = 0; k < nodes_of(Order); ++k) rows.out[k * rows.size + v.i] = kept[k];
    } else {
      RAREFY_KEEP_LOOP
      for (int number = 0; number < Axes * lines; ++number) add_line(number);
    }
  }

  // The next batch in x has its neighbours in cache, but not those across x.
  template <int Order>
  KOKKOS_FORCEINLINE_FUNCTION static Pack entering(const Line& line, const Trace<Real>& beyond, const Velocity& v) {
    for (int m = 0; line.axis > 0 && m < Order; ++m) prefetch(beyond.nearest + m * beyond.stride + v.i, v.ahead);
    return beyond.template at<Lanes>(Order, v.i);
  }

  // On a grid, all velocities that fly one way along a line share a small matrix, into which eps and the face that they
  // leave by are folded. Its last column is for the trace that enters.
  template <int Order>
  class Straight {
   public:
    KOKKOS_FORCEINLINE_FUNCTION Straight(const Line& line, const Entry& entry)
        : line_(line), entry_(entry), metric_(entry.metric[line.axis]) {
      for (int i = 0; copies && i < Order; ++i) weights_[i] = entry.beyond.weights[i];
      for (int i = 0; copies && i < Order * (Order + 1); ++i) matrix_[i] = entry.matrix[i];
    }

    template <class Put>
    KOKKOS_FORCEINLINE_FUNCTION void operator()(const Velocity& v, const Pack* q, const Put& put) const {
      const Pack speed = metric_ * v.along[line_.axis];
      const Trace<Real>& beyond = entry_.beyond;
      const Pack trace = entering<Order>(line_, {beyond.nearest, beyond.stride, copies ? weights_ : beyond.weights}, v);
      const Real* row = copies ? matrix_ : entry_.matrix;
      RAREFY_UNROLL
      for (int k = 0; k < Order; ++k, row += Order + 1) {
        Pack slope = row[0] * q[0];
        for (int m = 1; m < Order; ++m) slope = Lanes::fma(Pack(row[m]), q[m], slope);
        put(k, speed, Lanes::fma(Pack(row[Order]), trace, slope));
      }
    }

   private:
    // A CPU's compiler would fetch each number anew after a store to a row. A GPU has no registers for a copy.
    static constexpr bool copies = Lanes::width > 1;

    Line line_;
    std::conditional_t<copies, const Entry, const Entry&> entry_;
    Real metric_;
    // NOLINTNEXTLINE(bugprone-branch-clone): Order may be 1
    Real weights_[copies ? Order : 1], matrix_[copies ? Order * (Order + 1) : 1];
  };

  // On a curved line the speed, v . J grad xi, differs from node to node, and which side of a face is upwind differs
  // from lane to lane.
  template <int Order, class Put>
  KOKKOS_FORCEINLINE_FUNCTION static void advect_curved(const BasisOf<Real>& basis, const Line& line, const Entry* ends,
                                                        const Node* nodes, const Velocity& v, const Pack* q,
                                                        const Put& put) {
    const auto inside = [&](Side side) { return combine(Order, basis.trace[side], [&](int m) { return q[m]; }); };
    const auto outside = [&](Side side) { return entering<Order>(line, ends[side].beyond, v); };
    Pack at_left = v.through(ends[left].metric);
    Pack at_right = v.through(ends[right].metric);
    at_left *= Lanes::where_positive(
        at_left, [&] { return outside(left); }, [&] { return inside(left); });
    at_right *= Lanes::where_positive(
        at_right, [&] { return inside(right); }, [&] { return outside(right); });
    Pack flux[Order];
    for (int m = 0; m < Order; ++m) flux[m] = q[m] * v.through(nodes[line.node(m)].metric[line.axis]);
    RAREFY_UNROLL
    for (int k = 0; k < Order; ++k) {
      put(k, Pack(nodes[line.node(k)].scale),
          weak_derivative(
              basis, Order, k, [&](int m) { return flux[m]; }, at_left, at_right));
    }
  }

  Entry* entries_;  // (element, line, side)
  Node* nodes_;     // (element, node)
};

template <int Axes, class Real>
struct UpwindFlux {
  static constexpr const char* label = "rarefy::upwind_flux";
  Domain domain;
  Distribution g, transport;

  template <class Lanes>
  KOKKOS_FUNCTION Transport<Axes, Lanes> memory(Scratch& scratch) const {
    return {scratch, domain, domain.batch};
  }
  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, const Transport<Axes, Lanes>& own, const Batch& batch) const {
    own.fill(lanes, domain, g, batch, transport.row<Real>(batch.first));
  }
};

}  // namespace rarefy::kernels
