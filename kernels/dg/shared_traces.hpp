// What a line would read across a shared face, where its neighbour lies in another part of the mesh.
// One side writes it into a record for each point of the face, and the other reads the record into its Ends.
#pragma once

#include "kernels/backend/launch.hpp"
#include "kernels/dg/traces.hpp"

namespace rarefy::kernels {

// The arrays that a kernel reads across faces. Any may be empty.
struct Traced {
  Field state{};
  Fluxes micro_flux{};
  Distribution g{};  // on a grid, only the velocities that cross outwards
  Span<const Maxwellian**> maxwellians{};
  bool with_means = false;    // of the state
  bool holds_traces = false;  // g has a row for each point of the Ends, and not for each node

  // The doubles in a record.
  [[nodiscard]] int width(const Domain& domain) const {
    const size_t vectors = (state.size() > 0 ? 1 : 0) + (with_means ? 1 : 0) + (micro_flux.along.size() > 0 ? 1 : 0);
    const size_t bytes = vectors * sizeof(Conserved) + (maxwellians.size() > 0 ? domain.order * sizeof(Maxwellian) : 0);
    return static_cast<int>(bytes / sizeof(double)) +
           (g.exists() ? most_crossing(domain) / (g.is_single() ? 2 : 1) : 0);
  }
  [[nodiscard]] static int greatest_width(const Domain& domain, bool with_g) {
    const size_t bytes = 3 * sizeof(Conserved) + domain.order * sizeof(Maxwellian);
    return static_cast<int>(bytes / sizeof(double)) + (with_g ? most_crossing(domain) : 0);
  }

 private:
  [[nodiscard]] static int most_crossing(const Domain& domain) {
    const Velocities& grid = domain.velocities;
    int most = domain.is_curved<max_axes>() ? grid.size : 0;
    for (int axis = 0; axis < domain.axes; ++axis) {
      const int forwards = grid.flight(domain.axes, axis, true).count;
      most = larger(most, larger(forwards, grid.size - forwards));
    }
    return domain.gas.distributions * most;
  }
};

struct CopyTraces {
  static constexpr const char* label = "rarefy::copy_traces";
  Domain domain;
  Traced of;
  Span<double***> records;  // (shared face, line, entry)
  bool outgoing;

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int shared) const {
    const EndFace face = domain.ends.faces(domain.ends.faces.extent_int(0) - records.extent_int(0) + shared);
    lanes.each_node(domain.lines, [&](int index) {
      const Line line = domain.any_line(face.element, face.axis, index);
      double* record = &records(shared, outgoing ? index : face.orientation(index, domain.order), 0);
      lanes.once([&] { copy_moments(line, face.side, record + records.extent(2)); });
      if (of.g.exists()) copy_distribution(lanes, line, face.side, reinterpret_cast<typename Lanes::Real*>(record));
    });
  }

  // These fill the record from its end.
  KOKKOS_FORCEINLINE_FUNCTION void copy_moments(const Line& line, Side side, double* end) const {
    const Ends& ends = domain.ends;
    const int point = domain.point(line, side);
    auto* vector = reinterpret_cast<Conserved*>(end);
    const auto copy = [&](const auto& own, Conserved& beyond, double sign) {
      --vector;
      if (outgoing) *vector = sign * own();
      if (!outgoing) beyond = sign * *vector;
    };
    // The two lines may run either way. So a flux travels as the one out of the sender, and nodes by their depth in it.
    const bool sender_is_behind = outgoing == (side == right);
    if (of.state.size() > 0) copy([&] { return domain.trace(of.state, line, side); }, ends.state(point), 1);
    if (of.with_means) copy([&] { return domain.weigh(of.state, line, domain.basis->weight); }, ends.mean(point), 1);
    if (of.micro_flux.along.size() > 0) {
      copy([&] { return domain.trace(of.micro_flux, line, side); }, ends.micro_flux(point), sender_is_behind ? 1 : -1);
    }
    for (int depth = 0; of.maxwellians.size() > 0 && depth < domain.order; ++depth) {
      const int m = sender_is_behind ? domain.order - 1 - depth : depth;
      Maxwellian& M = reinterpret_cast<Maxwellian*>(vector)[-1 - depth];
      outgoing ? M = of.maxwellians(line.element, line.node(m)) : ends.maxwellians[point * domain.order + m] = M;
    }
  }

  template <class Lanes, class Real>
  KOKKOS_FORCEINLINE_FUNCTION void copy_distribution(const Lanes& lanes, const Line& line, Side side,
                                                     Real* record) const {
    const Velocities& grid = domain.velocities;
    const Flight flight = line.is_curved ? Flight{grid.size, 0, grid.size}
                                         : grid.flight(domain.axes, line.axis, outgoing == (side == right));
    const Trace<Real> trace =
        of.holds_traces ? trace_at_end<Real>(domain, of.g, line, side) : trace_within<Real>(domain, of.g, line, side);
    Real* inflow = domain.ends.inflow.row<Real>(domain.point(line, side));
    for (int offset = 0; offset < domain.row_size(); offset += grid.size, record += flight.count) {
      lanes.each_velocity(flight.count, [&](int n) {
        outgoing ? Lanes::store(record + n, trace.template at<Lanes>(domain.order, offset + flight[n]))
                 : Lanes::store(inflow + offset + flight[n], Lanes::load(record + n));
      });
    }
  }
};

}  // namespace rarefy::kernels
