// Tells each result as it comes, on the screen and in report.txt. log.txt gets all that the programs print.
#pragma once

#include <array>
#include <fstream>
#include <string>

#include "output/files.hpp"

namespace rarefy::self_check {

enum class Verdict { passed, failed, skipped };

class Report {
 public:
  explicit Report(const Path& folder);

  void say(const std::string& text);
  void log(const std::string& line);

  // A report that is cut short ends with the name of the check that was running.
  void begin(const std::string& name);
  void remark(const std::string& line);
  void end(Verdict verdict, const std::string& finding);

  // Says the totals. True if some checks passed, and none failed.
  bool close();

 private:
  Path folder_;
  std::ofstream report_, log_;
  std::array<int, 3> counts_{};  // by verdict
  bool has_remarks_ = false;
};

}  // namespace rarefy::self_check
