// Makes a stage's U final: limits it, checks it, and derives each node's Maxwellian and the stage's Status.
#pragma once

#include "kernels/dg/launch_on_mesh.hpp"
#include "kernels/gas/maxwellian.hpp"
#include "kernels/limiters/positivity_limiter.hpp"
#include "kernels/limiters/tvb_limiter.hpp"
#include "kernels/stage/status.hpp"

namespace rarefy::kernels {

enum class Slopes {
  free,
  tvb,           // everywhere, with the threshold M h^2
  relative_tvb,  // likewise, with M (h / length)^2 times the density
  at_jumps       // with threshold 0, where U jumps and the mesh does not resolve the mean free path
};

struct Limiter {
  Slopes slopes;
  double tvb[max_axes];             // M, already over length^2 if relative
  double jump_tolerance[max_axes];  // relative
  bool positivity;
  bool is_inviscid = false;  // no free path then smooths a jump, whatever eps is
};

// Whether collisions alone cannot smooth a jump at one of a line's faces over its nodes. `time` is tau over eps.
KOKKOS_FORCEINLINE_FUNCTION bool has_unresolved_jump(const Domain& domain, const Field& state, const Line& line,
                                                     const Primitive& mean, double time, double tolerance) {
  const double per_speed = time * domain.knudsen(line.element, line.first) * domain.order * domain.inverse_width(line);
  // Resolved: a mean free path, tau sqrt(T), of at least a third of the spacing of the nodes.
  if (9 * per_speed * per_speed * mean.temperature > 1) return false;

  // What an outflow sends in is only first-order accurate, so smooth flow jumps more beside it.
  const bool is_last = domain.face(line, left) == Face::outflow || domain.face(line, right) == Face::outflow;
  const double allowed = (is_last ? 4 : 1) * tolerance * mean.density;
  const auto jumps = [&](Side side) {
    if (domain.face(line, side) == Face::outflow) return false;  // the mean that stands there differs from any slope
    const Turn turn = domain.turn(line, side);
    const Primitive w = turned(mean, turn);
    const Conserved jump = turned(domain.outer_state(state, line, side) - domain.trace(state, line, side), turn);
    Vector momentum = jump.momentum - jump.mass * w.u;
    if (domain.face(line, side) == Face::wall) momentum = Vector{momentum.x};  // the gas may slip along it
    const double thermal = jump.energy - 0.5 * dot(w.u, jump.momentum + momentum);
    return std::fabs(jump.mass) > allowed || dot(momentum, momentum) > allowed * allowed * w.temperature ||
           domain.gas.gamma_minus_1 * std::fabs(thermal) > allowed * w.temperature;
  };
  return jumps(left) || jumps(right);
}

struct Limit {
  static constexpr const char* label = "rarefy::limit";
  Domain domain;
  Limiter limiter;
  Field unlimited, state;  // one array, if nothing is limited
  Span<Maxwellian**> maxwellians;
  Status* status;

  template <int Axes>
  KOKKOS_FUNCTION void on(int element) const {
    Conserved* U = &state(element, 0);
    for (int k = 0; k < domain.nodes; ++k) U[k] = unlimited(element, k);
    if (domain.order > 1 && (limiter.positivity || limiter.slopes != Slopes::free)) limit<Axes>(element, U);
    describe<Axes>(element, U);
  }

  template <int Axes>
  KOKKOS_FORCEINLINE_FUNCTION void limit(int element, Conserved* U) const {
    const Conserved mean = domain.mean<Axes>(element, [&](int k) { return U[k]; });
    const Primitive w = domain.gas.primitive(mean);
    if (!is_admissible(w)) return;  // beyond any limiter; some node then fails the check
    if (limiter.slopes != Slopes::free) limit_slopes<Axes>(element, mean, w, U);
    if (limiter.positivity) keep_positive<Axes>(domain, element, mean, U);
  }

  // Each axis limits its own profile. If any changes, U becomes their sum, without the terms that mix them.
  template <int Axes>
  KOKKOS_FORCEINLINE_FUNCTION void limit_slopes(int element, const Conserved& mean, const Primitive& w,
                                                Conserved* U) const {
    const bool at_jumps = limiter.slopes == Slopes::at_jumps;
    const double time = at_jumps && !limiter.is_inviscid ? 1 / domain.gas.collision_frequency(w) : 0;
    const auto turn = [&](int axis) { return domain.turn<Axes>(element, axis); };
    const auto nearest_axis = [&](int axis) {
      const Turn along = turn(axis);
      return along.is_oblique ? main_axis(along.normal) : axis;
    };
    bool suspect[Axes]{};
    bool is_suspect = false;
    domain.each_line<Axes>(element, [&](const Line& line) {
      const int axis = line.axis;
      suspect[axis] = suspect[axis] || !at_jumps ||
                      has_unresolved_jump(domain, unlimited, line, w, time, limiter.jump_tolerance[nearest_axis(axis)]);
      is_suspect = is_suspect || suspect[axis];
    });
    if (!is_suspect) return;

    Profile profiles[Axes];
    bool limited = false;
    for (int axis = 0; axis < Axes; ++axis) {
      const double width = 1 / domain.mesh[element].inverse_width[axis];
      const double unit = limiter.slopes == Slopes::tvb ? 1 : mean.mass;
      const double threshold = unit * (at_jumps ? 1e-12 : limiter.tvb[nearest_axis(axis)] * width * width);
      profiles[axis] = profile_along<Axes>(domain, unlimited, element, axis);
      if (suspect[axis] && limit_tvb(domain, turned(mean, turn(axis)), threshold, at_jumps, profiles[axis]))
        limited = true;
    }
    if (!limited) return;
    domain.each_line_along<Axes>(element, 0, [&](const Line& line) {
      Conserved offset{};
      for (int axis = 1, index = line.index; axis < Axes; ++axis, index /= domain.order)
        offset = offset + (turned(profiles[axis].at[index % domain.order], turn(axis)) - mean);
      for (int m = 0; m < domain.order; ++m) U[line.node(m)] = turned(profiles[0].at[m], turn(0)) + offset;
    });
    if (!domain.is_curved<Axes>()) return;
    // The profiles keep the mean over the reference element. What is conserved is that over the true one.
    const Conserved lost = mean - domain.mean<Axes>(element, [&](int k) { return U[k]; });
    for (int k = 0; k < domain.nodes; ++k) U[k] = U[k] + lost;
  }

  template <int Axes>
  KOKKOS_FORCEINLINE_FUNCTION void describe(int element, const Conserved* U) const {
    const Gas& gas = domain.gas;
    const double root_gamma = std::sqrt(1 + gas.gamma_minus_1);
    Status own{};
    double shortest_time = 0;
    for (int k = 0; k < domain.nodes; ++k) {
      const Primitive w = gas.primitive(U[k]);
      const double frequency = gas.collision_frequency(w);
      maxwellians(element, k) =
          domain.conservative ? held_on_grid<Axes>(domain.velocities, w, frequency) : maxwellian(w, frequency);
      if (!is_admissible(w)) own.failure = element + 1;
      const double knudsen = domain.knudsen(element, k);
      const double tau = gas.has_viscosity_law ? knudsen / frequency : knudsen;
      const double sound = root_gamma * std::sqrt(w.temperature);
      for (int axis = 0; axis < Axes; ++axis) {
        own.speeds.along[axis] = larger(own.speeds.along[axis], std::fabs(w.u[axis]) + sound);
      }
      own.longest_time = larger(own.longest_time, tau);
      shortest_time = k == 0 ? tau : smaller(shortest_time, tau);
      own.diffusion = larger(own.diffusion, tau * w.temperature);
    }
    double per_area = 0;
    for (int axis = 0; axis < Axes; ++axis) {
      const double inverse_width = domain.mesh[element].inverse_width[axis];
      per_area += inverse_width * inverse_width;
      raise_to(status->speeds.along[axis], own.speeds.along[axis]);
    }
    raise_to(status->longest_time, own.longest_time);
    raise_to(status->fastest_rate, 1 / shortest_time);
    raise_to(status->diffusion, own.diffusion * per_area);
    raise_to(status->failure, own.failure);
  }
};

}  // namespace rarefy::kernels
