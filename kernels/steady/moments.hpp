// The moments of a swept f, and what it carries out of each element. f then becomes g again.
#pragma once

#include "kernels/dg/traces.hpp"
#include "kernels/sources/turning.hpp"
#include "kernels/steady/background.hpp"
#include "kernels/steady/nodes.hpp"

namespace rarefy::kernels {

// A point (side and line) of an element's faces, and the velocities that leave by it.
template <class Real>
struct Exit {
  Line line;
  Side side;
  VectorOf<Real> outwards;

  template <int Axes>
  KOKKOS_FORCEINLINE_FUNCTION static Exit at(const Domain& domain, int element, int point) {
    const int face = point / domain.lines;
    const auto side = static_cast<Side>(face % 2);
    const Line line = domain.line<Axes>(element, face / 2, point % domain.lines);
    const Turn turn = domain.turn(line, side);
    return {line, side,
            in_lane<Real>((side == left ? -1 : 1) * (turn.is_oblique ? turn.normal : unit_vector(turn.axis)))};
  }

  // The flux of U in them, where value(i) is entry i of the trace.
  template <class S, class Lanes, class Value>
  KOKKOS_FORCEINLINE_FUNCTION ConservedOf<Real> flux(const Lanes& lanes, const Velocities& grid,
                                                     const Value& value) const {
    using Pack = typename Lanes::Pack;
    const Flight flight = line.is_curved ? grid.all() : grid.flight(S::axes, line.axis, side == right);
    const auto carried = [&, normal = outwards, v = grid.v<Real>(0), size = grid.size](int j, Pack* h) {
      const Pack speed = dot<S::axes>(normal, load_velocity<S::axes, Lanes>(v, size, j));
      for (int r = 0; r < S::distributions; ++r) h[r] = larger(speed, Pack(0)) * value(r * size + j);
    };
    return integrate_over<S, false>(lanes, grid, flight, carried).conserved;
  }
};

// Fills in the background's sums.
template <class S>
struct SumBackground {
  static constexpr const char* label = "rarefy::sum_background";
  Domain domain;
  const double* row;
  Background background;

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    lanes.each_node(background.leaving.extent_int(1), [&](int point) {
      const Conserved flux =
          Exit<double>::at<S::axes>(domain, element, point).template flux<S>(lanes, domain.velocities, [&](int i) {
            return Lanes::load(row + i);
          });
      lanes.once([&] { background.leaving(element, point) = flux; });
      if (element > 0 || point > 0) return;
      const Moments moments = integrate_row<S>(lanes, domain.velocities, row);
      lanes.once([&] { *background.moments = moments; });
    });
  }
};

struct MomentArrays {
  Domain domain;
  Span<const SweepInput**> input;
  Background background;
  Field on_grid;
  Distribution f, g;           // one array, in two units
  Span<SweepOutput**> output;  // if empty, only `leaving` is wanted
  Span<Conserved**> leaving;   // (element, side and line): the flux of U in the velocities that leave there
  // About an axis: the radial momentum that the turning of f falsely takes. In a dense gas it would outweigh viscosity,
  // so the next source gives it back. In free flight it does not, since that would cool a beam which has no ray left to
  // turn to.
  Span<double**> defects;
};

template <class S, class Real>
struct SweepMoments : MomentArrays {
  static constexpr const char* label = "rarefy::sweep_moments";
  struct Point {
    Exit<Real> exit;
    ConservedOf<Real> flux;
  };
  struct Node {
    MomentsOf<Real> moments;  // of f, and later of g
    Maxwellian M;
    Departure<S, Real> departure;
    Real per_f;
    Real defect;
  };
  struct Memory {
    Point* points;
    Node* nodes;
    Real* gaussian;
  };

  template <class Lanes>
  KOKKOS_FUNCTION Memory memory(Scratch& scratch) const {
    return {scratch.take<Point>(leaving.extent_int(1)), scratch.take<Node>(domain.nodes),
            scratch.take_own<Real>(gaussian_size(domain.velocities))};
  }

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, const Memory& own, int element) const {
    const bool with_nodes = output.size() > 0;
    lanes.each_node(with_nodes ? domain.nodes : 0, [&](int k) {
      const auto moments = integrate_row<S>(lanes, domain.velocities, f.row<Real>(element, k));
      lanes.once([&] { own.nodes[k].moments = moments; });
      if constexpr (S::is_axisymmetric) {
        const Real defect =
            TurningStencil<Real>(domain.velocities, Turning::swept).momentum_defect(lanes, f.row<Real>(element, k));
        lanes.once([&] { own.nodes[k].defect = defect; });
      }
    });
    sum_leaving(lanes, own.points, element);
    if (!with_nodes) return;
    lanes.each_item(domain.nodes, [&](int k) { take_moments(own.nodes, element, k); });
    lanes.each_node(domain.nodes, [&](int k) { take_deviation(lanes, own, element, k); });
    lanes.each_item(domain.nodes, [&](int k) {
      const Node& node = own.nodes[k];
      output(element, k).closure =
          domain.knudsen(element, k) * g.unit * stress_and_heat<S>(node.M, in_lane(node.moments));
    });
  }

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void sum_leaving(const Lanes& lanes, Point* points, int element) const {
    const int count = leaving.extent_int(1);
    lanes.each_item(count, [&](int i) { points[i].exit = Exit<Real>::template at<S::axes>(domain, element, i); });
    lanes.each_node(count, [&](int i) {
      const Exit<Real> exit = points[i].exit;
      const Trace<Real> trace = trace_within<Real>(domain, f, exit.line, exit.side);
      const auto flux = exit.template flux<S>(
          lanes, domain.velocities, [&, order = domain.order](int j) { return trace.template at<Lanes>(order, j); });
      lanes.once([&] { points[i].flux = flux; });
    });
    lanes.each_item(count, [&](int i) {
      const Conserved flux = f.unit * in_lane(points[i].flux);
      leaving(element, i) = background.is_taken_from<Real>() ? flux + background.leaving(element, i) : flux;
    });
  }

  // On a polar grid a free f is not blended, so at the edge of a shadow a node's moments may be those of no gas. They
  // are then drawn towards the element's mean. The loads come from f, which hardly collides there.
  KOKKOS_FORCEINLINE_FUNCTION Conserved realisable(const Node* nodes, const Conserved& U) const {
    if (!domain.velocities.is_polar) return U;
    Conserved mean{};
    for (int k = 0; k < domain.nodes; ++k)
      mean = mean + 1.0 / domain.nodes * background.whole(in_lane(nodes[k].moments), f.unit).conserved;
    return mean.mass > 0 && internal_energy(mean) > 0 ? moved_towards(mean, U, 0.05) : U;
  }

  KOKKOS_FORCEINLINE_FUNCTION void take_moments(Node* nodes, int element, int k) const {
    const Gas& gas = domain.gas;
    Node& node = nodes[k];
    const SweepInput& in = input(element, k);
    const Moments moments = background.whole(in_lane(node.moments), f.unit);
    const Conserved change = moments.conserved - on_grid(element, k);
    const Conserved U = moved_towards(in.U, realisable(nodes, in.U + change), 0.1);
    Conserved source = gas.forcing(on_grid(element, k)) - in.sink - in.rate * change;
    double around = flux_around(moments, moments.conserved.energy);
    if constexpr (S::is_axisymmetric) {
      const double hoop = domain.hoop(element, k);
      const double rarefaction = 10 * hoop / (in.rate - in.inertia);
      const double share = 1 / (1 + rarefaction * rarefaction * in.U.energy / in.U.mass);
      const double defect = f.unit * node.defect;
      source.momentum.y += defects(element, k) - share * hoop * defect;
      defects(element, k) = share * hoop * defect;
      around -= (1 - share) * defect;
    }
    output(element, k) = {U, {}, moments.flux, around, source, gas.forcing(moments.conserved)};
    node.M = held_on_grid<S::axes>(domain.velocities, gas.primitive(U), 1);
    node.departure = {gas, background, node.M, f.inverse_unit};
    node.per_f = static_cast<Real>(f.unit * g.inverse_unit / domain.knudsen(element, k));
  }

  // g = (f - M) / eps.
  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void take_deviation(const Lanes& lanes, const Memory& own, int element, int k) const {
    const Velocities& grid = domain.velocities;
    const int size = grid.size;
    Node& node = own.nodes[k];
    Real* row = f.row<Real>(element, k);
    const Real per_f = node.per_f;
    const int ahead = domain.nodes * domain.row_size();  // the next element
    if (!background.is_taken_from<Real>()) gaussian_of<S>(lanes, grid, node.departure.shape(), own.gaussian);
    const auto moments =
        node.departure.template on_grid<Lanes>(grid, background, own.gaussian, [&](const auto& values) {
          return integrate_over<S>(lanes, grid, grid.all(), [&](int j, typename Lanes::Pack* h) {
            values(j, h);
            for (int r = 0; r < S::distributions; ++r) {
              Lanes::prefetch(row + r * size + j, ahead);
              h[r] = per_f * (Lanes::load(row + r * size + j) - h[r]);
            }
            store_reduced<S, Lanes>(row, size, j, h);
          });
        });
    lanes.once([&] { node.moments = moments; });
  }
};

}  // namespace rarefy::kernels
