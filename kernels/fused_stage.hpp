// The whole stage of g in one pass over memory. It calls the functions of the split kernels, and keeps what they
// hand to one another in cache.
#pragma once

#include "kernels/relaxation.hpp"
#include "kernels/upwind_flux.hpp"

namespace rarefy::kernels {

template <class S, class Real>
struct FusedStage {
  static constexpr const char* label = "rarefy::fused_stage";
  Domain domain;
  Stage stage;
  StageSource source;

  template <class Lanes>
  struct Memory {
    Transport<S::axes, Lanes> transport;
    Projector<S, Lanes> projector;
    Relaxer<S, Lanes> relaxer;
    Real* rows;
  };

  // A team's shared memory cannot hold the transport, so there it waits in the rows of the result. The plan of the step
  // then keeps those apart from the inputs.
  template <class Lanes>
  static constexpr bool has_own_rows = Lanes::width > 1;

  template <class Lanes>
  KOKKOS_FUNCTION Memory<Lanes> memory(Scratch& scratch) const {
    const RowMemory<S, Lanes> shared(scratch, domain);
    return {{scratch, domain, domain.batch},
            {scratch, domain, shared},
            {scratch, domain, shared},
            scratch.take<Real>(has_own_rows<Lanes> ? domain.batch * domain.nodes * domain.row_size() : 0)};
  }

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, const Memory<Lanes>& own, const Batch& batch) const {
    Real* transport = has_own_rows<Lanes> ? own.rows : stage.result.row<Real>(batch.first);
    own.transport.fill(lanes, domain, stage.previous, batch, transport);
    own.projector.prepare(lanes, domain, batch, stage.previous_maxwellians, stage.previous, transport);
    own.relaxer.relax(lanes, domain, stage, source, batch, transport,
                      [&](int k) { return own.projector.term(lanes, domain.velocities, k); });
  }
};

// That is 128 registers for a lane.
template <class S>
inline constexpr unsigned most_lanes<OnTeams<float, OnBatches<FusedStage<S, float>>>> = 512;

}  // namespace rarefy::kernels
