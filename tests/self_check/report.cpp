#include "self_check/report.hpp"

#include <fmt/format.h>

#include <iostream>
#include <utility>

namespace rarefy::self_check {
namespace {

constexpr int name_width = 34;

}  // namespace

Report::Report(const Path& folder) : folder_(folder), report_(folder / "report.txt"), log_(folder / "log.txt") {}

void Report::say(const std::string& text) {
  std::cout << text << std::flush;
  if (!(report_ << text << std::flush)) fail_to_write(folder_ / "report.txt");
}

void Report::log(const std::string& line) {
  if (!(log_ << line << '\n' << std::flush)) fail_to_write(folder_ / "log.txt");
}

void Report::begin(const std::string& name) {
  say(fmt::format("{:<{}}", name, name_width));
  log("\n== " + name);
}

void Report::remark(const std::string& line) {
  say(fmt::format("{}  {}\n", std::exchange(has_remarks_, true) ? "" : "\n", line));
}

void Report::end(Verdict verdict, const std::string& finding) {
  constexpr std::array<const char*, 3> words{"ok", "FAILED", "skipped"};
  const auto index = static_cast<size_t>(verdict);
  ++counts_.at(index);
  say(fmt::format("{:<{}}{:<9}{}\n", "", std::exchange(has_remarks_, false) ? name_width : 0, words.at(index),
                  finding));
}

bool Report::close() {
  const auto [passed, failed, skipped] = counts_;
  if (failed > 0) say(fmt::format("\nEach command, and all that it printed, is in {}", (folder_ / "log.txt").string()));
  say(fmt::format("\n{} passed, {} failed, {} skipped\n", passed, failed, skipped));
  return passed > 0 && failed == 0;
}

}  // namespace rarefy::self_check
