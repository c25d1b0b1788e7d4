// The kernels of a stage take a few elements at a time, and turn between two kinds of loop. Along a node's row, lanes
// hold velocities. Across the nodes, lanes hold nodes, and work out the coefficients that the next rows need: once for
// each node, in SIMD packs on a CPU. What the two hand to one another lies in scratch, a pack of nodes to a record.
#pragma once

#include "kernels/backend/launch.hpp"
#include "kernels/dg/domain.hpp"
#include "kernels/gas/factored_term.hpp"

namespace rarefy::kernels {

// A run of elements. Its nodes are counted through them all.
struct Batch {
  int first, elements, nodes;

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION int packs() const {
    return (nodes + Lanes::width - 1) / Lanes::width;
  }
};

// Scratch for a Record for each pack of nodes.
template <class Record, class Lanes>
class PerNode {
 public:
  KOKKOS_FORCEINLINE_FUNCTION PerNode(Scratch& scratch, const Domain& domain)
      : records_(scratch.take<Record>(Batch{0, 0, domain.batch * domain.nodes}.packs<Lanes>())) {}

  KOKKOS_FORCEINLINE_FUNCTION Record& operator[](int pack) const { return records_[pack]; }
  KOKKOS_FORCEINLINE_FUNCTION Record& of_node(int k) const { return records_[static_cast<unsigned>(k) / Lanes::width]; }
  KOKKOS_FORCEINLINE_FUNCTION static int lane(int k) { return static_cast<unsigned>(k) % Lanes::width; }

 private:
  Record* records_;
};

// Sums along the rows of a pack of nodes.
template <int Count, class Lanes>
struct PackSums {
  typename Lanes::Pack parts[Count][Lanes::width];

  KOKKOS_FORCEINLINE_FUNCTION void add_up(typename Lanes::Pack* totals) const {
    for (int i = 0; i < Count; ++i) totals[i] = Lanes::totals(parts[i]);
  }
};

// The Moments of each node's row: taken along the rows, and read across the nodes.
template <class S, bool WithFlux, class Lanes>
class RowMoments {
 public:
  using Pack = typename Lanes::Pack;

  KOKKOS_FORCEINLINE_FUNCTION RowMoments(Scratch& scratch, const Domain& domain) : sums_(scratch, domain) {}

  // Of values(j, h), as for integrate_over.
  template <class Values>
  KOKKOS_FORCEINLINE_FUNCTION void take(const Lanes& lanes, const Velocities& grid, int k, const Values& values) const {
    const Summing summing(grid);
    lanes.sum_into(sums_.of_node(k).parts, sums_.lane(k), grid.size, [&](int j, Pack* sum) {
      Pack h[S::distributions];
      values(j, h);
      summing.add(j, h, sum);
    });
  }
  KOKKOS_FORCEINLINE_FUNCTION void take_row(const Lanes& lanes, const Velocities& grid, int k,
                                            const typename Lanes::Real* row) const {
    take(lanes, grid, k, [&, size = grid.size](int j, Pack* h) { load_reduced<S, Lanes>(row, size, j, h); });
  }
  KOKKOS_FORCEINLINE_FUNCTION MomentsOf<Pack> operator[](int pack) const {
    Pack totals[Summing::count()];
    sums_[pack].add_up(totals);
    return Summing::moments(totals);
  }

 private:
  using Summing = MomentSums<S, WithFlux, Lanes>;

  PerNode<PackSums<Summing::count(), Lanes>, Lanes> sums_;
};

template <class N>
KOKKOS_FORCEINLINE_FUNCTION void set_lane(N& pack, int lane, double value) {
  lane_of(pack, lane) = static_cast<std::remove_reference_t<decltype(lane_of(pack, lane))>>(value);
}

template <class N>
KOKKOS_FORCEINLINE_FUNCTION void set_lane(VectorOf<N>& pack, int lane, const Vector& value) {
  each_axis([&](int axis) { set_lane(pack[axis], lane, value[axis]); });
}

// All that the shape of its Gaussian and its reduced distributions depend on.
template <class N>
KOKKOS_FORCEINLINE_FUNCTION void set_shape(MaxwellianOf<N>& pack, int lane, const Maxwellian& M) {
  set_lane(pack.u, lane, M.u);
  set_lane(pack.centre, lane, M.centre);
  set_lane(pack.sigma, lane, M.sigma);
  set_lane(pack.inverse_sigma, lane, M.inverse_sigma);
}

template <class Kernel>
struct OnBatches {
  static constexpr const char* label = Kernel::label;
  Kernel kernel;
  int first, end;

  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION auto memory(Scratch& scratch) const {
    return kernel.template memory<Lanes>(scratch);
  }
  template <class Lanes, class Memory>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Lanes& lanes, const Memory& memory, int number) const {
    const int start = first + number * kernel.domain.batch;
    const int elements = smaller(kernel.domain.batch, end - start);
    kernel(lanes, memory, Batch{start, elements, elements * kernel.domain.nodes});
  }
};

// Calls kernel(lanes, memory, batch) until every element has been in one.
template <class Real, class Kernel>
void launch_on_batches(const Launch& loops, const Kernel& kernel) {
  const int size = kernel.domain.batch;
  launch_on_lanes<Real>(loops.over(0, (loops.elements + size - 1) / size),
                        OnBatches<Kernel>{kernel, loops.first, loops.first + loops.elements});
}

}  // namespace rarefy::kernels
