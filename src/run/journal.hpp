// What a run leaves in its folder as it goes: frames, the history, warnings and the summary.
#pragma once

#include <chrono>

#include "output/folder.hpp"
#include "output/history.hpp"
#include "run/run.hpp"
#include "solver/simulation.hpp"

namespace rarefy {

class Journal {
 public:
  // `restart` is null for a new run. Ranks make the same calls.
  Journal(const Case& of, Simulation& first, const OutputFolder& folder, const OutputFolder::RestartPoint* restart,
          Observer& observer, const Ranks& ranks);

  [[nodiscard]] Observer& observer() const { return observer_; }
  void warn(const std::string& message);
  void record(Simulation& simulation, const Diagnostics& diagnostics, double residual);

  // An interim frame keeps its number only until the next frame, so frame numbers do not depend on the wall clock.
  void save(const Frame& frame);
  [[nodiscard]] bool has_frame() const { return saved_step_ >= 0; }
  [[nodiscard]] bool is_behind(const Progress& progress) const { return progress.steps > saved_step_; }
  // Whether a steady answer at this step still needs a frame of its own.
  [[nodiscard]] bool lacks_answer(const Progress& progress, bool with_distribution) const;
  [[nodiscard]] Path newest_frame() const { return folder_.frame(next_frame_ - (is_interim_ ? 0 : 1)); }

  // Has a checkpoint written if one is due. Clocks and signals differ between ranks, so they vote.
  bool may_go_on(const std::function<void()>& write_checkpoint);

  // Adds what every run reports, and writes it.
  Summary finish(Summary summary);

 private:
  using Clock = std::chrono::steady_clock;

  const OutputFolder& folder_;
  Observer& observer_;
  const Ranks& ranks_;
  double checkpoint_seconds_;
  std::optional<History> history_;  // on the first rank
  std::int64_t first_stage_;
  int next_frame_ = 0;
  std::int64_t saved_step_ = -1;
  bool is_interim_ = false, lacks_distribution_ = false;  // the newest frame
  Clock::time_point saved_at_ = Clock::now();
  std::vector<std::string> warnings_;
};

// What a summary says of a simulation's state. One that has failed has no loads.
Summary summary_of(Simulation& simulation, const std::string& status);

// The same error, with where the last good state is.
SolutionError with_last_frame(const SolutionError& error, const Journal& journal);

}  // namespace rarefy
