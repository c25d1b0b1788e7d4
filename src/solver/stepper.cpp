#include "solver/stepper.hpp"

#include <fmt/format.h>

#include "kernels/lax_friedrichs_flux.hpp"

#include "model/errors.hpp"
#include "solver/transfer.hpp"

namespace rarefy {
namespace {

using namespace kernels;

constexpr int most_halvings = 12;

Limiter choose_limiter(const Problem& problem) {
  const Scheme& scheme = problem.scheme;
  if (scheme.equations == Equations::direct) return {};
  const double length = problem.edges.back() - problem.edges.front();
  // Smooth flow jumps by O(h^nodes) at a face, and a shock by O(1).
  const double tolerance = std::min(0.02, std::pow(problem.elements(), problem.nodes > 2 ? -1.5 : -1.0));
  switch (scheme.limiter) {
    case LimiterChoice::none: return {Slopes::free, 0, 0, scheme.robust()};
    case LimiterChoice::automatic: return {Slopes::at_jumps, 0, tolerance, scheme.robust()};
    default:
      return scheme.robust() ? Limiter{Slopes::relative_tvb, scheme.tvb / (length * length), 0, true}
                             : Limiter{Slopes::tvb, scheme.tvb, 0, false};
  }
}

}  // namespace

Status describe_state(const Discretization& space, const State& state) {
  const Array<Status*> status("rarefy::status", 1);
  launch(Limit{space.domain, {}, state.U, state.U, state.maxwellians, status.data()});
  return download(status).front();
}

Stepper::Stepper(const Discretization& space, State& state)
    : space_(space),
      scheme_(space.problem.scheme),
      state_(state),
      tableau_(tableau(scheme_.integrator)),
      plan_(plan_stages(tableau_, scheme_.equations == Equations::micro_macro)),
      step_size_(space.problem),
      limiter_(choose_limiter(space.problem)),
      stage_status_("rarefy::stage_status", tableau_.stages),
      host_status_(Kokkos::create_mirror(stage_status_)),
      unlimited_U_(nodal_array<Conserved>("unlimited_U", space.domain)),
      stage_U_(nodal_array<Conserved>("stage_U", space.domain)),
      rates_("rarefy::rates", tableau_.stages, space.domain.elements, space.domain.nodes),
      previous_maxwellians_(nodal_array<Maxwellian>("previous_maxwellians", space.domain)) {
  for (int i = 1; scheme_.kinetic() && i < plan_.arrays; ++i)
    arrays_.push_back(distribution_array("stage_g", space.domain));
  if (scheme_.equations == Equations::micro_macro && scheme_.kernels == KernelPath::split) {
    split_ = {distribution_array("transport", space.domain), nodal_array<Flow>("slopes", space.domain)};
  }
  refresh();
}

void Stepper::refresh() {
  status_ = describe_state(space_, state_);
  if (scheme_.equations == Equations::micro_macro) launch_moments(space_, Moment::flux, state_.g, state_.micro_flux);
}

void Stepper::step(Progress& progress, double until) {
  static const std::string name = "rarefy::step";
  const Region region(name);
  const double remaining = until - progress.time;
  const double full = step_size_(status_);
  double dt = remaining <= full * (1 + 1e-9) ? remaining : full;
  if (!(progress.time + dt > progress.time)) {
    throw SolutionError(
        fmt::format("at t = {:.6g} the step has shrunk to {:.3g}, which no longer advances the time. "
                    "Look for gas that is far hotter or faster than the rest",
                    progress.time, dt));
  }

  // Asking first keeps a wall's bad formula from stopping the step half way.
  for (int stage = 0; stage < tableau_.stages; ++stage) {
    for (const Side side : {left, right})
      static_cast<void>(space_.wall(side, progress.time + tableau_.abscissa(stage) * dt));
  }

  for (int halvings = 0;; ++halvings, dt /= 2) {
    const std::optional<int> failure = try_step(progress.time, dt);
    progress.stages += tableau_.stages;
    if (!failure) break;
    refresh();
    if (!scheme_.robust() || halvings == most_halvings) throw SolutionError(failure_message(progress.time, *failure));
    ++progress.retries;
  }

  std::swap(state_.U, stage_U_);
  if (scheme_.kinetic()) std::swap(state_.g, arrays_[plan_.stages.back().result - 1]);
  status_ = host_status_(tableau_.stages - 1);
  progress.time = dt == remaining ? until : progress.time + dt;
  progress.step_size = dt;
  ++progress.steps;
}

std::optional<int> Stepper::try_step(double time, double dt) {
  for (int stage = 1; stage <= tableau_.stages; ++stage) {
    std::swap(state_.maxwellians, previous_maxwellians_);
    launch_end_and_viscous_fluxes(space_, moments_before(stage), array(plan_.stages[stage - 1].previous), previous_maxwellians_, state_.micro_flux,
                   time + tableau_.abscissa(stage - 1) * dt);
    advance_moments(stage, dt);      // U, explicit
    limit(stage);                    // and its Maxwellians
    transport_and_relax(stage, dt);  // g: upwind flux, projection, gradient, implicit relaxation
  }
  Kokkos::deep_copy(host_status_, stage_status_);
  for (int i = 0; i < tableau_.stages; ++i) {
    if (host_status_(i).failure > 0) return static_cast<int>(host_status_(i).failure) - 1;
  }
  return std::nullopt;
}

void Stepper::advance_moments(int stage, double dt) {
  if (scheme_.equations == Equations::direct) {  // U is the moments of the new f
    Stage arrays = stage_arrays(stage, dt);
    arrays.state = unlimited_U_;
    launch_direct_stage(space_, arrays);
    return;
  }
  const Status* speed_from = stage == 1 || scheme_.robust() ? nullptr : stage_status_.data() + stage - 2;
  LaxFriedrichsFlux kernel{space_.domain,
                           state_.U,
                           moments_before(stage),
                           state_.micro_flux,
                           unlimited_U_,
                           rates_,
                           stage - 1,
                           {},
                           speed_from,
                           lax_friedrichs_speed(),
                           stage_status_.data() + stage - 1};
  for (int j = 0; j < stage; ++j) kernel.weight[j] = dt * tableau_.explicit_part[stage][j];
  launch(kernel);
}

void Stepper::limit(int stage) {
  launch(Limit{space_.domain, limiter_, unlimited_U_, stage_U_, state_.maxwellians, stage_status_.data() + stage - 1});
}

void Stepper::transport_and_relax(int stage, double dt) {
  if (scheme_.equations != Equations::micro_macro) return;
  if (scheme_.kernels == KernelPath::split) {
    launch_split_stage(space_, stage_arrays(stage, dt), split_);
  } else {
    launch_fused_stage(space_, stage_arrays(stage, dt));
  }
}

Stage Stepper::stage_arrays(int stage, double dt) const {
  const PlannedStage& planned = plan_.stages[stage - 1];
  return {planned.sums,
          dt,
          array(planned.previous),
          array(planned.result),
          {array(planned.input[0]), array(planned.input[1])},
          {array(planned.output[0]), array(planned.output[1])},
          stage_U_,
          previous_maxwellians_,
          state_.maxwellians,
          state_.micro_flux,
          stage_status_.data() + stage - 1};
}

Distribution Stepper::array(int index) const { return index == 0 || arrays_.empty() ? state_.g : arrays_[index - 1]; }

std::string Stepper::failure_message(double time, int element) const {
  const std::vector<double>& edges = space_.problem.edges;
  return fmt::format(
      "the solution stopped being finite and positive in the step after t = {:.6g}, near x = {:.6g} (element {}). {}",
      time, (edges[element] + edges[element + 1]) / 2, element,
      scheme_.robust() ? "Shorter steps did not help. Try a lower time.cfl, more mesh.elements or a finer velocity grid"
                       : "Try scheme.preset = \"robust\", a limiter, or a lower time.cfl");
}

}  // namespace rarefy
