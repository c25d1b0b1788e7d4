// The whole stage of g in one pass over memory. It calls the functions of the split kernels, and keeps what they
// hand to one another in scratch memory and registers.
#pragma once

#include "kernels/relaxation.hpp"
#include "kernels/upwind_flux.hpp"

namespace rarefy::kernels {

template <class S>
struct FusedStage {
  Domain domain;
  Stage stage;
  int variant;

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    const Scratch scratch(domain, lanes.scratch);
    const int size = domain.velocities.size;
    auto* slopes = reinterpret_cast<FlowGradient*>(scratch.slopes);
    for (int axis = 0; variant == 2 && axis < S::axes; ++axis) {
      lanes.each_node(S::axes == 1 ? 1 : domain.lines, [&](int index) {
        const Line line = domain.line<S::axes>(element, axis, index);
        lanes.once([&] { differentiate(domain, stage.state, &stage.maxwellians(element, 0), line, slopes); });
      });
    }
    prepare_source<S>(lanes, domain, stage, variant, element, scratch);
    upwind_transport<S::axes>(lanes, domain, stage.previous, element, scratch.transport);
    lanes.each_node(domain.nodes, [&](int k) {
      fetch_ahead<Lanes>(stage.result, element + 1, k);
      const auto term = explicit_term<S>(lanes, domain, stage.previous_maxwellians(element, k),
                                         domain.knudsen(element, k), &stage.previous(element, k, 0),
                                         scratch.transport + k * S::distributions * size, scratch.spare + k * size);
      if (stage.sums.outputs > 0) fetch_ahead<Lanes>(stage.output[0], element + 1, k);
      relax<S>(lanes, domain, stage, element, k, term, {domain, variant, scratch, slopes, k}, scratch);
    });
  }
};

template <class S>
void launch(const Launch& loops, const FusedStage<S>& kernel) {
  static const std::string label = "rarefy::fused_stage";
  launch_on_lanes(label, loops, kernel);
}

}  // namespace rarefy::kernels
