#include "self_check/checks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <sstream>

#include "self_check/answers.hpp"

namespace rarefy::self_check {
namespace {

nlohmann::json read_answer(const Path& file) try {
  return nlohmann::json::parse(std::ifstream(file));
} catch (const nlohmann::json::exception& error) {
  throw damaged(file, error);
}

std::optional<Path> find_sanitizer() {
  const char* path = std::getenv("PATH");
  std::istringstream folders(fmt::format("{}:/usr/local/cuda/bin", path == nullptr ? "" : path));
  for (std::string folder; std::getline(folders, folder, ':');) {
    const Path program = Path(folder) / "compute-sanitizer";
    if (!folder.empty() && access(program.c_str(), X_OK) == 0) return program;
  }
  return std::nullopt;
}

}  // namespace

Checks::Checks(Path package, Plan plan, Path folder, Path work, std::optional<double> minutes, Report& report)
    : package_(std::move(package)),
      folder_(std::move(folder)),
      work_(std::move(work)),
      plan_(std::move(plan)),
      report_(report),
      minutes_(minutes) {}

bool Checks::check(const std::string& name, const std::function<Finding()>& body) {
  if (caught_signal() != 0) return false;
  report_.begin(name);
  const Clock::time_point start = Clock::now();
  Finding finding;
  try {
    finding = body();
  } catch (const std::exception& error) {
    finding = {Verdict::failed, error.what()};
  }
  const std::chrono::duration<double> took = Clock::now() - start;
  report_.end(finding.verdict, fmt::format("{:5.1f} s  {}", took.count(), finding.words));
  return finding.verdict == Verdict::passed;
}

std::string Checks::run(const std::vector<std::string>& command, double share, const OnLine& on_line) {
  const bool is_on_cpu = backend_.empty() || backend_ == "OpenMP" || backend_ == "Serial";
  const auto of_whole = [&](double part) {
    const std::chrono::duration<double> time(part * 60 * minutes_.value_or(is_on_cpu ? 30 : 8));
    return std::chrono::duration_cast<Clock::duration>(time);
  };
  const Clock::time_point end = started_ + of_whole(0.98);  // the rest is for closing the report
  if (Clock::now() > end) throw std::runtime_error("no time was left for it. Give more --minutes");
  std::filesystem::remove_all(work_ / "run");
  report_.log(fmt::format("$ {}", fmt::join(command, " ")));
  std::string last;
  std::string first_error;
  const std::string failure =
      run_process(command, std::min(end, Clock::now() + of_whole(share)), [&](const std::string& line) {
        report_.log(line);
        if (on_line) on_line(line);
        if (!line.empty()) last = line;
        if (first_error.empty() && line.rfind("error: ", 0) == 0) first_error = line;
      });
  if (failure.empty()) return last;
  const std::string& words = first_error.empty() ? last : first_error;
  throw std::runtime_error(fmt::format("{} {}{}{}", Path(command.front()).filename().string(), failure,
                                       words.empty() ? "" : ", after: ", words));
}

std::vector<std::string> Checks::command_of(const PlannedRun& planned, const Path& program) const {
  return planned.command(program, package_ / "share/examples", work_ / "run");
}

Path Checks::stored_answer(const PlannedRun& planned) const {
  return package_ / "share/answers" / (planned.name + ".json");
}

bool Checks::start() {
  return check("start", [&] {
    run({package_ / "bin/rarefy", "--version"}, 1.0 / 30);
    const auto build = nlohmann::json::parse(run({package_ / "libexec/rarefy_bench", "--describe"}, 1.0 / 30));
    const auto fact = [&](const char* key) { return build.at(key).get<std::string>(); };
    backend_ = fact("backend");
    return Finding{Verdict::passed, fmt::format("rarefy {} with Kokkos {}, {}: {}; {}", fact("rarefy"), fact("kokkos"),
                                                backend_, fact("device"), fact("machine"))};
  });
}

void Checks::answers() {
  for (const PlannedRun& planned : plan_.answers) {
    check(planned.name, [&] {
      const nlohmann::json expected = read_answer(stored_answer(planned));
      run(command_of(planned, package_ / "bin/rarefy"), 1.0 / 8);
      const nlohmann::json found = answer_in(work_ / "run");
      const auto [share, quantity] = largest_difference(found, expected);
      const std::string work = found["work"];
      const std::string packed_work = expected.at("work");
      return Finding{
          share <= planned.tolerance ? Verdict::passed : Verdict::failed,
          fmt::format("{}{}; {} (tolerance {:.0e})", work, work == packed_work ? "" : " (packed: " + packed_work + ")",
                      share == 0 ? "nothing differs" : fmt::format("{} differs by {:.1e}", quantity, share),
                      planned.tolerance)};
    });
  }
}

void Checks::record(const Path& program) {
  for (const PlannedRun& planned : plan_.answers) {
    check(planned.name, [&] {
      run(command_of(planned, program), 1.0 / 8);
      const nlohmann::json answer = answer_in(work_ / "run");
      std::filesystem::create_directories(stored_answer(planned).parent_path());
      write_text(stored_answer(planned), answer.dump());
      return Finding{Verdict::passed, answer["work"]};
    });
  }
}

void Checks::benchmark() {
  check("benchmark", [&] {
    run({package_ / "libexec/rarefy_bench", "--short", folder_ / "bench.json"}, 3.0 / 8,
        [&](const std::string& line) { report_.remark(line); });
    return Finding{Verdict::passed, "both precisions agree. The figures are in bench.json"};
  });
}

void Checks::unit_tests() {
  check("unit tests", [&] {
    // The long ones pass through the same code, in ten times as many launches.
    return Finding{Verdict::passed, run({package_ / "libexec/rarefy_tests", "~[long]", "--durations", "yes"}, 1.0 / 2)};
  });
}

void Checks::sanitizer() {
  const std::optional<Path> program = find_sanitizer();
  if (backend_ != "Cuda" || !program) {
    check("compute-sanitizer", [&] {
      return Finding{Verdict::skipped, backend_ == "Cuda" ? "it is not on the PATH" : "it is for CUDA"};
    });
    return;
  }
  for (const std::string tool : {"memcheck", "racecheck", "synccheck"}) {
    for (const PlannedRun& planned : plan_.sanitized) {
      check(tool + ": " + planned.name, [&] {
        std::vector<std::string> command{*program, "--tool", tool, "--error-exitcode", "9"};
        // Of rarefy's kernels, only those on teams share memory or wait. The rest of that is in Kokkos's reductions.
        if (tool != "memcheck") command.insert(command.end(), {"--kernel-name", "kns=WithScratch"});
        for (const std::string& word : command_of(planned, package_ / "bin/rarefy")) command.push_back(word);
        bool is_refused = false;  // as in some virtual machines
        try {
          return Finding{Verdict::passed, run(command, 1.0 / 8, [&](const std::string& line) {
                           is_refused |= line.find("Device not supported") != std::string::npos;
                         })};
        } catch (const std::runtime_error&) {
          if (!is_refused) throw;
          return Finding{Verdict::skipped, "it does not support this device"};
        }
      });
    }
  }
}

}  // namespace rarefy::self_check
