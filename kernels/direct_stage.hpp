// An explicit stage of the BGK equation for f itself:  df/dt = -d/dx (v f) + (G - f) / tau.
#pragma once

#include "kernels/collision_targets.hpp"
#include "kernels/core/stage.hpp"
#include "kernels/decomposition.hpp"
#include "kernels/upwind_flux.hpp"

namespace rarefy::kernels {

template <int R>
struct DirectStage {
  Domain domain;  // with eps = 1, so that the transport of eps g is that of f
  Span<const double**> knudsen;
  Stage stage;
  double fastest_rate;  // stiffer collisions are slowed to this

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    const Scratch scratch(domain, lanes.scratch);
    const int size = domain.velocities.size;
    upwind_transport(lanes, domain, stage.previous, element, scratch.transport);
    lanes.each_node(domain.nodes, [&](int k) {
      const Maxwellian M = stage.previous_maxwellians(element, k);
      const double* f = &stage.previous(element, k, 0);
      double* transport = scratch.transport + k * R * size;
      double* gaussian = scratch.gaussians + k * size;
      double* excess = scratch.source + k * R * size;  // f - G
      double* result = &stage.result(element, k, 0);
      add_body_force<R>(lanes, domain, 1, f, transport);
      Conserved moments = take_deviation<R>(lanes, domain, M, 1, f, gaussian, excess);
      add_collision_target<R>(lanes, domain, M, {-1, 0, 1}, gaussian, scratch.spare + k * size, Moment::conserved,
                              excess, moments);
      if (domain.conservative) remove_moments<R>(lanes, domain, M, gaussian, moments, excess);

      const double rate = smaller(domain.gas.relaxation_factor() * M.frequency / knudsen(element, k), fastest_rate);
      const NodeSums<Lanes> known(stage, element, k, -stage.dt, 1);
      lanes.each_velocity(size, [&](int j) {
        for (int i = j; i < R * size; i += size) {
          Lanes::store(result + i, known(i, Lanes::load(transport + i) + rate * Lanes::load(excess + i)));
        }
      });
      if (element == 0 && k == 0) lanes.once([&] { *stage.status = {}; });
    });
  }
};

template <int R>
void launch(const Launch& loops, const DirectStage<R>& kernel) {
  static const std::string label = "rarefy::direct_stage";
  launch_on_lanes(label, loops, kernel);
}

}  // namespace rarefy::kernels
