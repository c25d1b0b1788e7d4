// What a run shows while it works: a bar on a terminal, and plain lines in a log.
#pragma once

#include <chrono>
#include <cstdio>

#include "run/run.hpp"
#include "solver/runtime/profile.hpp"

namespace rarefy {

void print_warning(const std::string& message);
void print_notes(const Case& of, std::FILE* stream);
void print_error(const std::string& message);

class Console : public Observer {
 public:
  // From now on SIGINT and SIGTERM ask for a stop. Only the first rank prints.
  Console(bool quiet, const Ranks& ranks);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() override;

  void on_start(const Case& of, const Progress& progress) override;
  void on_step(const Progress& progress) override;
  void on_iteration(const SteadyOutcome& so_far) override;
  void on_errors(const std::vector<LoadError>& errors, const Case* finer) override;
  void on_new_grid() override;
  void on_warning(const std::string& message) override;
  bool wants_stop() override { return caught_signal() != 0; }

  void close(const Summary& summary, const Path& output);
  static int caught_signal();

 private:
  using Clock = std::chrono::steady_clock;

  void clear_bar();

  const Ranks& ranks_;
  bool quiet_;
  bool on_terminal_;
  bool bar_is_shown_ = false;
  double first_time_ = 0;
  double end_ = 0;
  int tenths_logged_ = 0;
  Clock::time_point started_, shown_;
};

void print_profile(const std::vector<TimedPart>& parts);

}  // namespace rarefy
