// Makes a stage's U final: limits it, checks it, and derives each node's Maxwellian and the stage's Status.
#pragma once

#include "kernels/core/launch.hpp"
#include "kernels/core/status.hpp"
#include "kernels/gas/maxwellian.hpp"
#include "kernels/positivity_limiter.hpp"
#include "kernels/tvb_limiter.hpp"

namespace rarefy::kernels {

enum class Slopes {
  free,
  tvb,           // everywhere, with the threshold M h^2
  relative_tvb,  // likewise, with M (h / length)^2 times the density
  at_jumps       // with threshold 0, where U jumps and the mesh does not resolve the mean free path
};

struct Limiter {
  Slopes slopes;
  double tvb;             // M; already over length^2 if relative
  double jump_tolerance;  // relative
  bool positivity;
};

// Whether collisions alone cannot smooth a jump at one of the element's faces over its nodes.
KOKKOS_FORCEINLINE_FUNCTION bool has_unresolved_jump(const Domain& domain, const Field& state, int element,
                                                     const Conserved& mean, double tolerance) {
  const Gas& gas = domain.gas;
  const Primitive w = gas.primitive(mean);
  const double nodes_per_time = domain.knudsen(element, 0) * domain.nodes * domain.inverse_width(element);
  const double frequency = gas.collision_frequency(w);
  // Resolved: a mean free path, tau sqrt(T), of at least a third of the spacing of the nodes.
  if (9 * nodes_per_time * nodes_per_time * w.temperature > frequency * frequency) return false;

  const double allowed = tolerance * w.density;
  const auto jumps = [&](Side side) {
    const Conserved jump = domain.outer_state(state, element, side) - domain.trace(state, element, side);
    const double x = jump.x - w.ux * jump.mass;
    const double y = domain.face(element, side) == Face::wall ? 0 : jump.y - w.uy * jump.mass;
    const double thermal = jump.energy - 0.5 * (w.ux * (jump.x + x) + w.uy * (jump.y + y));
    return std::fabs(jump.mass) > allowed || x * x + y * y > allowed * allowed * w.temperature ||
           gas.gamma_minus_1 * std::fabs(thermal) > allowed * w.temperature;
  };
  return jumps(left) || jumps(right);
}

struct Limit {
  Domain domain;
  Limiter limiter;
  Field unlimited, state;  // one array, if nothing is limited
  Span<Maxwellian**> maxwellians;
  Status* status;

  KOKKOS_FUNCTION void operator()(int element) const {
    Conserved* U = &state(element, 0);
    for (int k = 0; k < domain.nodes; ++k) U[k] = unlimited(element, k);
    if (domain.nodes > 1 && (limiter.positivity || limiter.slopes != Slopes::free)) limit(element, U);
    describe(element, U);
  }

  KOKKOS_FORCEINLINE_FUNCTION void limit(int element, Conserved* U) const {
    const Conserved mean = domain.mean(unlimited, element);
    if (!is_admissible(domain.gas.primitive(mean))) return;  // beyond any limiter; some node then fails the check
    const bool at_jumps = limiter.slopes == Slopes::at_jumps;
    if (at_jumps ? has_unresolved_jump(domain, unlimited, element, mean, limiter.jump_tolerance)
                 : limiter.slopes != Slopes::free) {
      const double width = 1 / domain.inverse_width(element);
      const double scale =
          at_jumps ? 1e-12 * mean.mass : limiter.tvb * width * width * (limiter.slopes == Slopes::tvb ? 1 : mean.mass);
      limit_tvb(domain, unlimited, element, mean, scale, at_jumps, U);
    }
    if (limiter.positivity) keep_positive(domain, mean, U);
  }

  KOKKOS_FORCEINLINE_FUNCTION void describe(int element, const Conserved* U) const {
    const Gas& gas = domain.gas;
    const double root_gamma = std::sqrt(1 + gas.gamma_minus_1);
    Status own{};
    for (int k = 0; k < domain.nodes; ++k) {
      const Primitive w = gas.primitive(U[k]);
      const double frequency = gas.collision_frequency(w);
      maxwellians(element, k) =
          domain.conservative ? held_on_grid(domain.velocities, w, frequency) : maxwellian(w, frequency);
      if (!is_admissible(w)) own.failure = element + 1;
      const double knudsen = domain.knudsen(element, k);
      const double tau = gas.power_law ? knudsen / frequency : knudsen;
      own.speed = larger(own.speed, std::fabs(w.ux) + root_gamma * std::sqrt(w.temperature));
      own.longest_time = larger(own.longest_time, tau);
      own.fastest_rate = larger(own.fastest_rate, 1 / tau);
      own.diffusion = larger(own.diffusion, tau * w.temperature);
    }
    const double inverse_width = domain.inverse_width(element);
    raise_to(status->speed, own.speed);
    raise_to(status->longest_time, own.longest_time);
    raise_to(status->fastest_rate, own.fastest_rate);
    raise_to(status->diffusion, own.diffusion * inverse_width * inverse_width);
    raise_to(status->failure, own.failure);
  }
};

inline void launch(const Limit& kernel) {
  static const std::string label = "rarefy::limit";
  launch_on_elements(label, kernel.domain.elements, kernel);
}

}  // namespace rarefy::kernels
