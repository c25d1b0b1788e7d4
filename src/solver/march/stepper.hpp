// Takes IMEX Runge-Kutta steps of any of the four sets of equations.
#pragma once

#include <optional>

#include "kernels/limiters/limit.hpp"
#include "model/results.hpp"
#include "solver/march/stage_plan.hpp"
#include "solver/march/step_size.hpp"
#include "solver/march/terms.hpp"
#include "solver/space/state.hpp"

namespace rarefy {

// Derives the state's Maxwellians from U, and returns its Status.
kernels::Status describe_state(const Discretization& space, const State& state);

class Stepper {
 public:
  Stepper(const Discretization& space, State& state);

  // Call it after U or g was set from outside.
  void refresh();

  // The arrays that only steps need. Call this before a step.
  void allocate();
  void release();

  // One step, cut short to land on `until`. It copies one Status a stage to the host at its end. It allocates nothing,
  // unless it must fall back on f in mixed precision: that is kept in doubles.
  // If it throws, the state and the time are those of the step's start.
  void step(Progress& progress, double until);

  [[nodiscard]] const kernels::Status& status() const { return status_; }
  [[nodiscard]] kernels::Speeds lax_friedrichs_speeds() const {
    return scheme_.robust() ? kernels::Speeds{} : status_.speeds;
  }

  // An array of the size of g that is free between steps.
  [[nodiscard]] kernels::Distribution spare_distribution() {
    allocate();
    return arrays_.back();
  }

 private:
  // A tableau and its arrays.
  struct Method {
    Tableau tableau;
    StagePlan plan;
    int first_array;  // the one that holds the start of the step
    bool advances_f;
  };

  // Whether it advances f, where the state holds g.
  [[nodiscard]] static bool changes_form(const Method& method) { return method.first_array > 0; }

  // Each returns the maxima over the stages. After a failure there, only refresh() may follow.
  kernels::Status try_step(const Method& method, double time, double dt);
  kernels::Status try_step_on_f(double time, double dt);
  void accept(const Method& method);
  void fetch_status();
  void couple_boundaries();

  void micro_macro_stage(const Method& method, int stage, double time, double dt);
  void direct_stage(const Method& method, int stage, double time, double dt);
  void advance_moments(const Method& method, int stage, double dt);
  void limit(int stage);
  [[nodiscard]] kernels::Stage stage_arrays(const Method& method, int stage, double dt);
  [[nodiscard]] kernels::Field moments_before(int stage) const { return stage == 1 ? state_.U : stage_U_; }
  [[nodiscard]] kernels::Distribution array(const Method& method, int index);
  [[nodiscard]] std::string failure_message(double time, int element) const;

  const Discretization& space_;
  const Scheme& scheme_;
  State& state_;
  const Method method_, positive_method_;
  const int patience_;  // the halvings before the positive method
  const StepSize step_size_;
  const kernels::Limiter limiter_;

  kernels::Status status_{};  // of the state
  kernels::Array<kernels::Status*> stage_status_;
  kernels::Array<kernels::Status*>::host_mirror_type host_status_;
  kernels::Array<kernels::Conserved**> unlimited_U_, stage_U_;
  kernels::Array<kernels::Conserved***> rates_;
  kernels::Array<kernels::Maxwellian**> previous_maxwellians_;
  kernels::Array<kernels::LineOfU*> boundary_lines_;
  kernels::Array<kernels::LineOfU*>::host_mirror_type host_lines_;
  std::vector<DistributionArray> arrays_;  // those of the plan but the first, which is the state's g
  TermArrays terms_;
};

}  // namespace rarefy
