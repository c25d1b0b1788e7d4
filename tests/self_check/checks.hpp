// The parts of a self-check. Each tells its results to the report, and goes on after a failure.
#pragma once

#include <functional>
#include <optional>

#include "self_check/plan.hpp"
#include "self_check/process.hpp"
#include "self_check/report.hpp"

namespace rarefy::self_check {

class Checks {
 public:
  // `work` is an empty folder for the runs. Without `minutes`, a GPU gets 8 and a CPU 30.
  Checks(Path package, Plan plan, Path folder, Path work, std::optional<double> minutes, Report& report);

  // False if the programs cannot run here at all.
  bool start();

  void answers();
  void benchmark();
  void unit_tests();
  void sanitizer();

  // Stores this program's answers in the package.
  void record(const Path& program);

 private:
  struct Finding {
    Verdict verdict;
    std::string words;
  };
  using OnLine = std::function<void(const std::string&)>;

  // The body fails by throwing.
  bool check(const std::string& name, const std::function<Finding()>& body);
  // Within this share of the whole time. Returns the last line that it printed.
  std::string run(const std::vector<std::string>& command, double share, const OnLine& on_line = {});
  [[nodiscard]] std::vector<std::string> command_of(const PlannedRun& planned, const Path& program) const;
  [[nodiscard]] Path stored_answer(const PlannedRun& planned) const;

  Path package_, folder_, work_;
  Plan plan_;
  Report& report_;
  Clock::time_point started_ = Clock::now();
  std::optional<double> minutes_;
  std::string backend_;
};

}  // namespace rarefy::self_check
