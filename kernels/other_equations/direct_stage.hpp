// An explicit stage of the BGK equation for f itself:  df/dt = -div (v f) + (G - f) / tau.
#pragma once

#include "kernels/measures/decomposition.hpp"
#include "kernels/sources/collision_targets.hpp"
#include "kernels/stage/stage.hpp"
#include "kernels/upwind_flux.hpp"

namespace rarefy::kernels {

template <class S>
struct DirectStage {
  Domain domain;  // with eps = 1, so that the transport of eps g is that of f
  Span<const double**> knudsen;
  Stage stage;
  double fastest_rate;  // stiffer collisions are slowed to this

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int element) const {
    const Scratch scratch(domain, lanes.scratch);
    const int size = domain.velocities.size;
    upwind_transport<S::axes>(lanes, domain, stage.previous, element, scratch.transport);
    lanes.each_node(domain.nodes, [&](int k) {
      const Maxwellian M = stage.previous_maxwellians(element, k);
      const double* f = &stage.previous(element, k, 0);
      double* transport = scratch.transport + k * S::distributions * size;
      double* gaussian = scratch.gaussians + k * size;
      double* excess = scratch.source + k * S::distributions * size;  // f - G
      double* result = &stage.result(element, k, 0);
      add_body_force<S>(lanes, domain, 1, f, transport);
      Moments moments = take_deviation<S>(lanes, domain, M, 1, f, gaussian, excess);
      add_collision_target<S>(lanes, domain, M, {-1, 0, 1}, gaussian, scratch.spare + k * size, excess, moments);
      if (domain.conservative) remove_moments<S>(lanes, domain, M, gaussian, moments.conserved, excess);

      const double rate = smaller(domain.gas.relaxation_factor() * M.frequency / knudsen(element, k), fastest_rate);
      const NodeSums<Lanes> known(stage, element, k, -stage.dt, 1);
      lanes.each_velocity(size, [&](int j) {
        for (int i = j; i < S::distributions * size; i += size) {
          Lanes::store(result + i, known(i, Lanes::load(transport + i) + rate * Lanes::load(excess + i)));
        }
      });
      if (element == 0 && k == 0) lanes.once([&] { *stage.status = {}; });
    });
  }
};

template <class S>
void launch(const Launch& loops, const DirectStage<S>& kernel) {
  static const std::string label = "rarefy::direct_stage";
  launch_on_lanes(label, loops, kernel);
}

}  // namespace rarefy::kernels
