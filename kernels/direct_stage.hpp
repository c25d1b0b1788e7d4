// An explicit stage of the BGK equation for f itself:  df/dt = -d/dx (v f) - nu (f - M) / eps.
#pragma once

#include "kernels/core/stage.hpp"
#include "kernels/decomposition.hpp"
#include "kernels/upwind_flux.hpp"

namespace rarefy::kernels {

template <int R>
struct DirectStage {
  Domain domain;  // with eps = 1, so that the transport of eps g is that of f
  Span<const double**> knudsen;
  Stage stage;  // whose `state` this kernel writes

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    const Scratch scratch(domain, lanes.scratch);
    const int size = domain.velocities.size;
    upwind_transport(lanes, domain, stage.previous, element, scratch.transport);
    lanes.each_node(domain.nodes, [&](int k) {
      const Maxwellian M = stage.previous_maxwellians(element, k);
      const double* f = &stage.previous(element, k, 0);
      double* transport = scratch.transport + k * R * size;
      double* g = scratch.source + k * R * size;
      double* result = &stage.result(element, k, 0);
      add_body_force<R>(lanes, domain, 1, f, transport);
      take_deviation<R>(lanes, domain, M, knudsen(element, k), f, scratch.gaussians + k * size, g);

      const NodeSums<Lanes> known(stage, element, k, -stage.dt, 1);
      const Conserved U = integrate<R>(lanes, domain.velocities, Moment::conserved, [&](int r, int j) {
        const int i = r * size + j;
        const auto value = known(i, Lanes::load(transport + i) + M.frequency * Lanes::load(g + i));
        Lanes::store(result + i, value);
        return value;
      });
      lanes.once([&] {
        stage.state(element, k) = U;
        if (element == 0 && k == 0) *stage.status = {};
      });
    });
  }
};

template <int R>
void launch(const Launch& loops, const DirectStage<R>& kernel) {
  static const std::string label = "rarefy::direct_stage";
  launch_on_lanes(label, loops, kernel);
}

}  // namespace rarefy::kernels
