#include "solver/measure/monitor.hpp"

#include <fmt/format.h>

#include "kernels/lax_friedrichs_flux.hpp"
#include "model/errors.hpp"
#include "solver/space/transfer.hpp"

namespace rarefy {
namespace {

using namespace kernels;

// Gas below this share of the mean density is too thin for a missed Maxwellian to matter.
constexpr double thin_share = 0.01;
constexpr double warning_negative_f = 0.1;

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
  Field state;
  Fluxes micro_flux;
  Speeds speeds;
  Span<Conserved*> fluxes;  // (point)

  KOKKOS_FUNCTION void operator()(int point) const {
    const EndFace face = domain.ends.faces(point / domain.lines);
    const Line line = make_line<max_axes>(domain.order, face.element, face.axis, point % domain.lines);
    fluxes(point) = face_flux(domain, state, along(micro_flux, face.axis), speeds.along[face.axis], line, face.side);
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
  if (space.problem.initial.deviation != Deviation::none && extremes_.negative_f > warning_negative_f) {
    warnings_.push_back(fmt::format(
        "the initial f falls to {:.2g} times the peak of its Maxwellian. The Navier-Stokes form of g needs gas that "
        "changes little over a mean free path: set initial.deviation = \"none\"",
        -extremes_.negative_f));
  }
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
  Diagnostics diagnostics{space_.ranks.sum(Invariants{totals[0], totals[1], totals[2], totals[3]}), {}};
  if (!problem.scheme.kinetic()) return diagnostics;

  if (problem.scheme.equations == Equations::direct) {
    launch_conversion(space_, Conversion::to_deviation, state_.maxwellians, state_.g, deviation());
  }
  const double thin_density = thin_share * diagnostics.totals[0] / problem.volume();
  upload(device_extremes_, std::vector<Extremes>(1));
  launch_diagnostics(space_, {space_.domain, state_.maxwellians, deviation(), warning_miss, thermal_speeds_in_box,
                              thin_density, fluxes_, device_extremes_.data()});
  extremes_ = space_.ranks.max(download(device_extremes_).front());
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

WallLoads Monitor::wall_loads(int axis, double time) {
  launch_end_and_viscous_fluxes(space_, state_, time);
  const Array<Conserved*> device_fluxes("rarefy::wall_fluxes", space_.boundary.size());
  launch_on_elements(
      "rarefy::end_fluxes", device_fluxes.extent_int(0),
      EndFluxes{space_.domain, state_.U, state_.micro_flux, stepper_.lax_friedrichs_speeds(), device_fluxes});
  const std::vector<Conserved> fluxes = download(device_fluxes);
  std::array<WallLoad, 2> sums{};
  for (size_t i = 0; i < fluxes.size(); ++i) {
    const FacePoint& point = space_.boundary[i];
    if (point.axis() != axis) continue;
    const Conserved into_wall = (point.side % 2 == left ? -point.share : point.share) * fluxes[i];
    const double work = into_wall.y * space_.walls.evaluate(point, time).speed;
    WallLoad& sum = sums.at(point.side % 2);
    sum = {sum.pressure + point.share * fluxes[i].x, sum.shear + into_wall.y, sum.heat + into_wall.energy - work,
           sum.mass_flux + into_wall.mass};
  }
  sums = space_.ranks.sum(sums);
  WallLoads loads;
  for (const Side side : {left, right}) {
    if (axis < space_.domain.axes && space_.problem.side(2 * axis + side).is_solid()) loads.at(side) = sums.at(side);
  }
  return loads;
}

}  // namespace rarefy
