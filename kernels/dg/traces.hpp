// What a line would read across a shared face, where its neighbour lies in another part of the mesh.
// One side writes it into a record for each point of the face, and the other reads the record into its Ends.
#pragma once

#include "kernels/backend/launch.hpp"
#include "kernels/dg/domain.hpp"

namespace rarefy::kernels {

// The arrays that a kernel reads across faces. Any may be empty.
struct Traced {
  Field state{};
  Fluxes micro_flux{};
  Distribution g{};  // on a grid, only the velocities that cross outwards
  Span<const Maxwellian**> maxwellians{};
  bool with_means = false;  // of the state

  // The doubles in a record.
  [[nodiscard]] int width(const Domain& domain) const {
    const size_t vectors = (state.size() > 0 ? 1 : 0) + (with_means ? 1 : 0) + (micro_flux.size() > 0 ? 1 : 0);
    const size_t bytes = vectors * sizeof(Conserved) + (maxwellians.size() > 0 ? domain.order * sizeof(Maxwellian) : 0);
    return static_cast<int>(bytes / sizeof(double)) + (g.size() > 0 ? most_crossing(domain) : 0);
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
      int forwards = 0;
      for (int s = 0; s < 2 * domain.axes; ++s) {
        if (Velocities::sector_flies_forwards(s, axis)) forwards += grid.sector[s + 1] - grid.sector[s];
      }
      most = larger(most, larger(forwards, grid.size - forwards));
    }
    return domain.gas.distributions * most;
  }
};

struct CopyTraces {
  Domain domain;
  Traced of;
  Span<double***> records;  // (shared face, line, entry)
  bool outgoing;

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int shared) const {
    const EndFace face = domain.ends.faces(domain.ends.faces.extent_int(0) - records.extent_int(0) + shared);
    lanes.each_node(domain.lines, [&](int index) {
      const Line line = domain.line<max_axes>(face.element, face.axis, index);
      double* record = &records(shared, face.reversed && !outgoing ? domain.lines - 1 - index : index, 0);
      lanes.once([&] { copy_moments(line, face.side, record + records.extent(2)); });
      if (of.g.size() > 0) copy_distribution(lanes, line, face.side, record);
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
    if (of.micro_flux.size() > 0) {
      copy([&] { return domain.trace(of.micro_flux, line, side); }, ends.micro_flux(point), sender_is_behind ? 1 : -1);
    }
    for (int depth = 0; of.maxwellians.size() > 0 && depth < domain.order; ++depth) {
      const int m = sender_is_behind ? domain.order - 1 - depth : depth;
      Maxwellian& M = reinterpret_cast<Maxwellian*>(vector)[-1 - depth];
      outgoing ? M = of.maxwellians(line.element, line.node(m)) : ends.maxwellians[point * domain.order + m] = M;
    }
  }

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void copy_distribution(const Lanes& lanes, const Line& line, Side side,
                                                     double* record) const {
    const Velocities& grid = domain.velocities;
    const double knudsen = domain.knudsen_at(line, side);
    for (int sector = 0; sector < 2 * domain.axes; ++sector) {
      if (!line.is_curved && Velocities::sector_flies_forwards(sector, line.axis) != (outgoing == (side == right)))
        continue;
      const int count = grid.sector[sector + 1] - grid.sector[sector];
      for (int first = grid.sector[sector]; first < domain.row_size(); first += grid.size, record += count) {
        double* inflow = &domain.ends.inflow(domain.point(line, side), first);
        lanes.each_velocity(count, [&](int j) {
          const auto at_node = [&](int m) { return Lanes::load(&of.g(line.element, line.node(m), first + j)); };
          outgoing ? Lanes::store(record + j, knudsen * combine(domain.order, domain.basis->trace[side], at_node))
                   : Lanes::store(inflow + j, Lanes::load(record + j));
        });
      }
    }
  }
};

template <class Kernel, IfSame<Kernel, CopyTraces> = true>
void launch(Launch loops, const Kernel& kernel) {
  static const std::string label = "rarefy::copy_traces";
  loops.elements = kernel.records.extent_int(0);
  loops.threads = kernel.domain.lines;
  loops.scratch_size = 0;
  launch_on_lanes(label, loops, kernel);
}

}  // namespace rarefy::kernels
