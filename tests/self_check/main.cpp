// self-check: tests and times the package that it lies in, on this machine.
#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cerrno>
#include <cstdlib>

#include "base/errors.hpp"
#include "self_check/checks.hpp"

namespace rarefy::self_check {
namespace {

namespace fs = std::filesystem;

const std::vector<std::pair<std::string, void (Checks::*)()>> parts{{"answers", &Checks::answers},
                                                                    {"benchmark", &Checks::benchmark},
                                                                    {"tests", &Checks::unit_tests},
                                                                    {"sanitizer", &Checks::sanitizer}};

struct Request {
  std::string folder, recorded_program;
  std::vector<std::string> only;
  std::optional<double> minutes;
};

// Returns a new folder in it, for the runs.
Path prepare(const Path& folder) {
  for (const char* name : {"report.txt", "log.txt", "bench.json"}) {
    if (fs::exists(folder / name))
      throw InputError(fmt::format("{} exists. Give another folder, or remove it", (folder / name).string()));
  }
  std::error_code failure;
  fs::create_directories(folder, failure);
  std::string work = folder / "work-XXXXXX";
  errno = failure.value();
  if (failure || mkdtemp(work.data()) == nullptr) fail_to_write(folder);
  return work;
}

int check_package(const Request& request) {
  const Path package = fs::read_symlink("/proc/self/exe").parent_path();
  Plan plan = read_plan(package / "share/plan.toml");
  const Path folder = fs::absolute(request.folder);
  const Path work = prepare(folder);
  setenv("TMPDIR", work.c_str(), 1);
  setenv("RAREFY_MPI", "0", 1);  // under srun, too, each run is one process
  catch_signals();

  Report report(folder);
  Checks checks(package, std::move(plan), folder, work, request.minutes, report);
  const bool records = !request.recorded_program.empty();
  const bool can_check = records || checks.start();
  if (records) {
    checks.record(request.recorded_program);
  } else if (can_check) {
    for (const auto& [name, part] : parts) {
      if (request.only.empty() || std::count(request.only.begin(), request.only.end(), name) > 0) (checks.*part)();
    }
  }
  std::error_code ignored;
  fs::remove_all(work, ignored);
  if (caught_signal() != 0) report.say("\nA signal has stopped the self-check before its end");
  const bool holds = report.close();
  if (caught_signal() != 0) return 128 + caught_signal();
  return holds ? 0 : (can_check ? 1 : 2);
}

}  // namespace
}  // namespace rarefy::self_check

int main(int argc, char** argv) try {
  using namespace rarefy::self_check;
  Request request;
  CLI::App app("Tests and times this package on this machine", "self-check");
  app.add_option("DIR", request.folder, "The folder for report.txt, log.txt and bench.json")->required();
  app.add_option("--only", request.only, "Run just these parts")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(CLI::IsMember(parts));
  app.add_option("--minutes", request.minutes, "End within this time (default: 8 on a GPU, 30 on a CPU)")
      ->check(CLI::Range(0.01, 1e4));
  app.add_option("--record", request.recorded_program, "Store this program's answers in the package")
      ->check(CLI::ExistingFile)
      ->group("");  // for the packing alone
  app.footer("Exit status: 0 all hold, 1 some do not, 2 it could not check, 128 + n stopped by signal n");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  return check_package(request);
} catch (const std::exception& error) {
  std::fputs(fmt::format("error: {}\n", error.what()).c_str(), stderr);
  return 2;
}
