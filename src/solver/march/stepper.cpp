#include "solver/march/stepper.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/errors.hpp"
#include "solver/runtime/profile.hpp"
#include "solver/space/transfer.hpp"

namespace rarefy {
namespace {

using namespace kernels;

constexpr int most_halvings = 12;
constexpr int halvings_before_fallback = 3;
constexpr double tolerated_negative_share = 0.03;

Limiter choose_limiter(const Problem& problem, const MeshSizes& sizes) {
  const Scheme& scheme = problem.scheme;
  Limiter limiter{scheme.robust() ? Slopes::relative_tvb : Slopes::tvb, {}, {}, scheme.robust()};
  limiter.is_inviscid = scheme.equations == Equations::euler;
  if (scheme.limiter == LimiterChoice::none) limiter.slopes = Slopes::free;
  if (scheme.limiter == LimiterChoice::automatic) limiter.slopes = Slopes::at_jumps;
  for (int axis = 0; axis < problem.axes(); ++axis) {
    limiter.tvb[axis] = scheme.tvb / (scheme.robust() ? std::pow(problem.mesh->length(axis), 2) : 1);
    // Smooth flow jumps by O(h^nodes) at a face, and a shock by O(1).
    limiter.jump_tolerance[axis] =
        std::min(0.02, std::pow(sizes.elements_across.at(axis), problem.nodes > 2 ? -1.5 : -1.0));
  }
  return limiter;
}

StagePlan plan_for(const Scheme& scheme) {
  const bool has_g = scheme.equations == Equations::micro_macro;
  return plan_stages(tableau(scheme.integrator), has_g, {scheme.has_single_g(), has_g && !runs_on_packs(scheme)});
}

void require_advance(double time, double dt) {
  if (time + dt > time) return;
  throw SolutionError(
      fmt::format("at t = {:.6g} the step has shrunk to {:.3g}, which no longer advances the time. "
                  "Look for gas that is far hotter or faster than the rest",
                  time, dt));
}

}  // namespace

Status describe_state(const Discretization& space, const State& state) {
  const Array<Status*> status("rarefy::status", 1);
  launch_limiter(space, {space.domain, {}, state.U, state.U, state.maxwellians, status.data()});
  return space.ranks.max(download(status).front());
}

Stepper::Stepper(const Discretization& space, State& state)
    : space_(space),
      scheme_(space.problem.scheme),
      state_(state),
      method_{tableau(scheme_.integrator), plan_for(scheme_), 0, scheme_.equations == Equations::direct},
      positive_method_{positive_tableau(), plan_stages(positive_tableau(), false),
                       scheme_.equations == Equations::micro_macro ? 1 : 0, scheme_.kinetic()},
      patience_(space.problem.gas.has_vacuum ? 0 : halvings_before_fallback),
      step_size_(space.problem, space.sizes),
      limiter_(choose_limiter(space.problem, space.sizes)),
      stage_status_("rarefy::stage_status", max_stages),
      host_status_(Kokkos::create_mirror(stage_status_)),
      unlimited_U_(nodal_array<Conserved>("unlimited_U", space.domain)),
      stage_U_(nodal_array<Conserved>("stage_U", space.domain)),
      rates_("rarefy::rates", std::max(method_.tableau.stages, positive_method_.tableau.stages), space.domain.elements,
             space.domain.nodes),
      previous_maxwellians_(nodal_array<Maxwellian>("previous_maxwellians", space.domain)),
      boundary_lines_("rarefy::boundary_lines", space.conditions.reads_gas() ? space.boundary.size() : 0),
      host_lines_(Kokkos::create_mirror(boundary_lines_)) {
  refresh();
}

void Stepper::allocate() {
  if (!arrays_.empty() || !scheme_.kinetic()) return;
  const int arrays =
      std::max(method_.plan.arrays, scheme_.robust() ? positive_method_.first_array + positive_method_.plan.arrays : 0);
  std::vector<DistributionArray> all;
  for (int i = 1; i < arrays; ++i) all.push_back(distribution_array("stage_g", space_.domain));
  if (scheme_.equations == Equations::micro_macro) terms_ = TermArrays(space_);
  arrays_ = std::move(all);
}

void Stepper::release() {
  arrays_.clear();
  terms_ = {};
}

void Stepper::refresh() {
  clear_view(stage_status_);
  launch_limiter(space_, {space_.domain, {}, state_.U, state_.U, state_.maxwellians, stage_status_.data()});
  fetch_status();
  status_ = host_status_(0);
  if (scheme_.equations == Equations::micro_macro && state_.g.exists()) {
    launch_micro_flux(space_, state_.g, state_.micro_flux);
  } else if (scheme_.equations == Equations::micro_macro) {
    clear_view(state_.micro_flux.along);
    clear_view(state_.micro_flux.around);
  }
  couple_boundaries();
}

// Once a step, from the state at its start.
void Stepper::couple_boundaries() {
  Conditions& conditions = space_.conditions;
  if (!conditions.reads_gas()) return;
  launch_boundary_lines(space_, state_.U, boundary_lines_);
  copy_view(host_lines_, boundary_lines_);
  std::vector<LineOfU> lines(conditions.border().size());
  for (size_t i = 0; i < host_lines_.size(); ++i) lines[conditions.own()[i]] = host_lines_(i);
  space_.ranks.add_up(lines);
  conditions.follow_flow(lines);
  conditions.set_levels(conditions.levels_for(lines, true));
}

// The maxima over all ranks, with a failed element's number in the whole mesh.
void Stepper::fetch_status() {
  copy_view(host_status_, stage_status_);
  std::array<Status, max_stages> own{};
  for (int i = 0; i < max_stages; ++i) {
    own.at(i) = host_status_(i);
    if (own.at(i).failure > 0)
      own.at(i).failure = 1 + space_.partition.own().at(static_cast<size_t>(own.at(i).failure) - 1);
  }
  const std::array<Status, max_stages> all = space_.ranks.max(own);
  std::copy(all.begin(), all.end(), host_status_.data());
}

void Stepper::step(Progress& progress, double until) {
  static const std::string name = "rarefy::step";
  const Region region(name);
  const double remaining = until - progress.time;
  const double full = step_size_(status_);
  const auto clipped = [&](double length) { return remaining <= length * (1 + 1e-9) ? remaining : length; };
  double dt = clipped(full);

  // At a violent front in rarefied gas the parts M and eps g change far faster than their sum, which then goes
  // negative. And next to a vacuum the usual tableau makes a mean negative at any step. Such a step is taken again with
  // a tableau that keeps it positive, and on f itself.
  const Method* method = &method_;
  for (int halvings = 0;;) {
    require_advance(progress.time, dt);
    const Status worst =
        changes_form(*method) ? try_step_on_f(progress.time, dt) : try_step(*method, progress.time, dt);
    progress.stages += method->tableau.stages;
    const bool too_negative = worst.negative_share > tolerated_negative_share;
    if (worst.failure == 0 && !too_negative) break;
    refresh();
    if (!scheme_.robust() || halvings == most_halvings) {
      throw SolutionError(failure_message(progress.time, static_cast<int>(worst.failure) - 1));
    }
    ++progress.retries;
    if (method == &method_ && (too_negative || halvings == patience_)) {
      method = &positive_method_;
      // From the full step: a share of what remains would never reach `until`.
      dt = clipped(std::min(std::ldexp(full, -halvings), scheme_.kinetic() ? step_size_.free_flight() : full));
    } else {
      ++halvings;
      dt /= 2;
    }
  }

  accept(*method);
  progress.direct_steps += changes_form(*method) ? 1 : 0;
  progress.time = dt == remaining ? until : progress.time + dt;
  progress.step_size = dt;
  ++progress.steps;
}

Status Stepper::try_step(const Method& method, double time, double dt) {
  const int stages = method.tableau.stages;
  Conditions::Times starts{};
  for (int i = 0; i < max_stages; ++i) starts.at(i) = time + method.tableau.abscissa(std::min(i, stages - 1)) * dt;
  space_.conditions.prepare(starts);  // first, so that a bad formula does not stop the step half way
  for (int stage = 1; stage <= stages; ++stage) {
    std::swap(state_.maxwellians, previous_maxwellians_);
    const double start = starts.at(stage - 1);
    method.advances_f ? direct_stage(method, stage, start, dt) : micro_macro_stage(method, stage, start, dt);
  }
  fetch_status();
  Status worst = host_status_(stages - 1);
  for (int i = stages - 2; i >= 0; --i) {
    if (host_status_(i).failure > 0) worst.failure = host_status_(i).failure;
  }
  return worst;
}

Status Stepper::try_step_on_f(double time, double dt) {
  const Distribution f = array(positive_method_, 0);
  launch_conversion(space_, Conversion::to_distribution, state_.maxwellians, state_.g, f);
  launch_distribution_limiter(space_, f);
  launch_moments(space_, f, stage_U_);
  launch_limiter(space_, {space_.domain, {}, stage_U_, stage_U_, state_.maxwellians, stage_status_.data()});
  return try_step(positive_method_, time, dt);
}

void Stepper::accept(const Method& method) {
  const int result = method.plan.stages.back().result;
  std::swap(state_.U, stage_U_);
  status_ = host_status_(method.tableau.stages - 1);
  couple_boundaries();
  if (changes_form(method)) {
    launch_conversion(space_, Conversion::to_deviation, state_.maxwellians, array(method, result), state_.g);
    launch_micro_flux(space_, state_.g, state_.micro_flux);
  } else if (scheme_.kinetic()) {
    std::swap(state_.g, arrays_[result - 1]);
  }
}

void Stepper::micro_macro_stage(const Method& method, int stage, double time, double dt) {
  const Stage arrays = stage_arrays(method, stage, dt);
  launch_boundary_and_viscous_fluxes(space_, moments_before(stage), arrays.previous, previous_maxwellians_,
                                     state_.micro_flux, time);
  advance_moments(method, stage, dt);  // U, explicit
  limit(stage);                        // and its Maxwellians
  // g: gradient, upwind flux, projection, implicit relaxation
  if (scheme_.equations == Equations::micro_macro) launch_stage_of_g(space_, arrays, terms_);
}

void Stepper::direct_stage(const Method& method, int stage, double time, double dt) {
  const Stage arrays = stage_arrays(method, stage, dt);
  launch_kinetic_boundary(space_, moments_before(stage), arrays.previous, true, time);
  // The direct solver's step respects every tau. The fallback's does not, and slows collisions where they are stiff.
  launch_direct_stage(space_, arrays, (changes_form(method) ? 0.5 : 1e9) / dt);
  if (scheme_.robust()) launch_distribution_limiter(space_, arrays.result);
  launch_moments(space_, arrays.result, stage_U_);
  launch_limiter(space_, {space_.domain, {}, stage_U_, stage_U_, state_.maxwellians, arrays.status});
}

void Stepper::advance_moments(const Method& method, int stage, double dt) {
  const Status* speeds_from = stage == 1 || scheme_.robust() ? nullptr : stage_status_.data() + stage - 2;
  LaxFriedrichsFlux kernel{};
  kernel.domain = space_.domain;
  kernel.start = state_.U;
  kernel.previous = moments_before(stage);
  kernel.micro_flux = state_.micro_flux;
  kernel.result = unlimited_U_;
  kernel.rates = rates_;
  kernel.stage = stage - 1;
  kernel.speeds_from = speeds_from;
  kernel.speeds = lax_friedrichs_speeds();
  kernel.status = stage_status_.data() + stage - 1;
  for (int j = 0; j < stage; ++j) kernel.weight[j] = dt * method.tableau.explicit_part[stage][j];
  launch_moment_stage(space_, kernel);
}

void Stepper::limit(int stage) {
  launch_limiter(
      space_, {space_.domain, limiter_, unlimited_U_, stage_U_, state_.maxwellians, stage_status_.data() + stage - 1});
}

Stage Stepper::stage_arrays(const Method& method, int stage, double dt) {
  const PlannedStage& planned = method.plan.stages[stage - 1];
  const auto at = [&](int index) { return array(method, index); };
  Stage arrays{};
  arrays.set_sums(planned.sums);
  arrays.dt = dt;
  arrays.previous = at(planned.previous);
  arrays.result = at(planned.result);
  for (int i = 0; i < max_carried; ++i) {
    arrays.input[i] = at(planned.input[i]);
    arrays.output[i] = at(planned.output[i]);
  }
  arrays.state = stage_U_;
  arrays.previous_maxwellians = previous_maxwellians_;
  arrays.maxwellians = state_.maxwellians;
  arrays.micro_flux = state_.micro_flux;
  arrays.status = stage_status_.data() + stage - 1;
  return arrays;
}

Distribution Stepper::array(const Method& method, int index) {
  if (method.first_array + index == 0 || arrays_.empty()) return state_.g;
  DistributionArray& own = arrays_[method.first_array + index - 1];
  return method.advances_f ? own.as_doubles() : own;
}

std::string Stepper::failure_message(double time, int element) const {
  return fmt::format(
      "the solution stopped being finite and positive in the step after t = {:.6g}, near {} (element {}). {}", time,
      describe_place(*space_.problem.mesh, map_at(*space_.problem.mesh, element, {}).at), element,
      scheme_.robust() ? "Shorter steps did not help. Try a lower time.cfl, a finer mesh or a finer velocity grid"
                       : "Try scheme.preset = \"robust\", a limiter, or a lower time.cfl");
}

}  // namespace rarefy
