// Decides, from the errors of a steady answer, whether to solve again, and on what.
#pragma once

#include "case/case.hpp"
#include "refine/estimate.hpp"

namespace rarefy {

inline constexpr double usable_memory = 0.8;  // of all that there is, for a finer solve

// For a whole run, by that of its first solve.
double allowed_work(const AccuracyGoal& goal, double first_work);

RefinementRecord first_record(const Case& of);

// Whether a case has the mesh that a run began with.
bool has_first_mesh(const Case& of, const RefinementRecord& record);

// Whether a run on a grid that it has chosen itself may choose again.
bool may_change_grid(const RefinementRecord& record);

struct Verdict {
  std::vector<LoadError> errors;
  std::optional<Case> finer;       // to solve next
  std::optional<Earlier> earlier;  // this answer, for that
  RefinementRecord record;         // likewise
  std::string misses;              // which loads, and where the mesh wants work; empty if all are accurate
  std::string obstacle;            // why there is no finer case, with the remedy
  double seconds = 0;              // of the solves behind the errors
};

// Throws Stopped. `record` has the work up to this answer's own.
Verdict judge(const CaseSource& source, const Case& of, const Answer& answer, RefinementRecord record,
              const std::optional<Earlier>& earlier, const std::function<bool()>& may_go_on);

}  // namespace rarefy
