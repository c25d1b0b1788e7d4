#include "solver/monitor.hpp"

#include <fmt/format.h>

#include "kernels/lax_friedrichs_flux.hpp"
#include "model/errors.hpp"
#include "solver/transfer.hpp"

namespace rarefy {
namespace {

using namespace kernels;

// Gas below this share of the mean density is too thin for a missed Maxwellian to matter.
constexpr double thin_share = 0.01;

Invariants as_array(const Conserved& U) { return {U.mass, U.x, U.y, U.energy}; }

struct Totals {
  Span<const double*> weights;
  const Conserved* U;

  KOKKOS_FUNCTION void operator()(int node, Sums<4>& sum) const {
    const Conserved share = weights(node) * U[node];
    sum.of[0] += share.mass;
    sum.of[1] += share.x;
    sum.of[2] += share.y;
    sum.of[3] += share.energy;
  }
};

struct EndFluxes {
  Domain domain;
  Field state, micro_flux;
  double speed;
  Span<Conserved*> fluxes;

  KOKKOS_FUNCTION void operator()(int side) const {
    const int element = side == left ? 0 : domain.elements - 1;
    fluxes(side) = face_flux(domain, state, micro_flux, speed, element, static_cast<Side>(side));
  }
};

}  // namespace

Monitor::Monitor(const Discretization& space, const State& state, Stepper& stepper)
    : space_(space),
      state_(state),
      stepper_(stepper),
      weights_(uploaded("rarefy::weights", space.mesh.weight)),

      fluxes_(nodal_array<StressAndHeat>("stress_and_heat", space.domain)),
      device_extremes_("rarefy::extremes", 1) {
  // The reader of the case reports what the grid misses at the start.
  measure();
  reported_miss_ = extremes_.miss;
}

Distribution Monitor::deviation() const {
  return space_.problem.scheme.equations == Equations::direct ? stepper_.spare_distribution() : Distribution(state_.g);
}

Diagnostics Monitor::measure() {
  static const std::string name = "rarefy::monitor";
  const Region region(name);
  const Problem& problem = space_.problem;
  Sums<4> totals;
  Kokkos::parallel_reduce("rarefy::totals", Kokkos::RangePolicy<Device, int>(0, weights_.extent_int(0)),
                          Totals{weights_, state_.U.data()}, totals);
  Diagnostics diagnostics{{totals[0], totals[1], totals[2], totals[3]}, {}};
  if (!problem.scheme.kinetic()) return diagnostics;

  if (problem.scheme.equations == Equations::direct) {
    launch_conversion(space_, Conversion::to_deviation, state_.maxwellians, state_.g, deviation());
  }
  const double thin_density = thin_share * totals[0] / (problem.edges.back() - problem.edges.front());
  upload(device_extremes_, std::vector<Extremes>(1));
  launch_diagnostics(space_, {space_.domain, state_.maxwellians, deviation(), warning_miss, thermal_speeds_in_box,
                              thin_density, fluxes_, device_extremes_.data()});
  extremes_ = download(device_extremes_).front();
  diagnostics.deviation_moments = as_array(extremes_.moments);
  return diagnostics;
}

void Monitor::guard(Progress& progress) {
  progress.lowest_f = std::min(progress.lowest_f, 0 - extremes_.negative_f);
  const bool fatal = extremes_.weighty_miss > refused_miss;
  if (!fatal && !(extremes_.miss > 10 * reported_miss_)) return;
  reported_miss_ = extremes_.miss;
  const std::string message =
      fmt::format("at t = {:.6g} the velocity grid misses a Maxwellian's density by {:.2g}{}. {}", progress.time,
                  fatal ? extremes_.weighty_miss : extremes_.miss, fatal ? ", in gas that is far from equilibrium" : "",
                  velocity_remedy(space_.problem.velocity, extremes_.reach, 1 / extremes_.inverse_sigma));
  if (fatal) throw SolutionError(message);
  warnings_.push_back(message);
}

WallLoads Monitor::wall_loads(double time) {
  WallLoads loads;

  launch_end_and_viscous_fluxes(space_, state_, time);
  const Array<Conserved*> device_fluxes("rarefy::wall_fluxes", 2);
  launch_on_elements(
      "rarefy::end_fluxes", 2,
      EndFluxes{space_.domain, state_.U, state_.micro_flux, stepper_.lax_friedrichs_speed(), device_fluxes});
  const std::vector<Conserved> fluxes = download(device_fluxes);
  for (const Side side : {left, right}) {
    const BoundaryType type = space_.problem.boundary[side].type;
    if (type != BoundaryType::wall && type != BoundaryType::specular) continue;
    const Conserved into_wall = (side == left ? -1.0 : 1.0) * fluxes[side];
    const double work = into_wall.y * space_.wall(side, time).velocity_y;
    loads[side] = WallLoad{fluxes[side].x, into_wall.y, into_wall.energy - work, into_wall.mass};
  }
  return loads;
}

}  // namespace rarefy
