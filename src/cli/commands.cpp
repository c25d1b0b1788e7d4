#include "cli/commands.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "case/examples.hpp"
#include "case/text.hpp"
#include "cli/console.hpp"
#include "output/export.hpp"
#include "output/folder.hpp"
#include "run/convergence.hpp"
#include "run/description.hpp"
#include "solver/runtime.hpp"

namespace rarefy {
namespace {

namespace fs = std::filesystem;

CaseSource source_of(const Arguments& arguments) { return CaseSource::from_file(arguments.input, arguments.overrides); }

}  // namespace

int run_command(const Arguments& arguments) {
  const CaseSource source = source_of(arguments);
  const Path output = arguments.output.empty() ? "output" / Path(arguments.input).stem() : Path(arguments.output);
  ExistingResults existing = arguments.force ? ExistingResults::replace : ExistingResults::refuse;
  if (arguments.resume) existing = ExistingResults::resume;

  Console console(arguments.quiet);
  const Case given = read_case(source);
  start_runtime(arguments.threads > 0 ? arguments.threads : threads_for(given.problem.unknowns()));
  std::optional<KernelProfile> profile;
  if (arguments.profile) profile.emplace();
  const Summary summary = run_case(source, given, output, existing, console);
  if (profile) print_kernel_times();
  console.close(summary, output);
  return summary.status == "stopped" ? 128 + Console::caught_signal() : 0;
}

int check_command(const Arguments& arguments) {
  const Case checked = read_case(source_of(arguments));
  for (const std::string& warning : checked.warnings) print_warning(warning);
  start_runtime(1);
  fmt::print("{}", describe(checked));
  return 0;
}

int converge_command(const Arguments& arguments) {
  const CaseSource source = source_of(arguments);
  start_runtime(arguments.threads);
  const std::vector<ConvergenceRow> rows = study_convergence(source, arguments.elements, print_warning);
  const auto columns = [](std::optional<double> difference, std::optional<double> order) {
    return fmt::format("{:>12}{:>7}", difference ? fmt::format("{:.3e}", *difference) : "-",
                       order ? fmt::format("{:.2f}", *order) : "-");
  };
  fmt::print("{:>8}{:>12}{:>7}{:>12}{:>7}\n", "elements", "L1 density", "order", "L1 g", "order");
  for (const ConvergenceRow& row : rows) {
    fmt::print("{:>8}{}{}\n", row.elements, columns(row.density, row.density_order), columns(row.g, row.g_order));
  }
  fmt::print("Each row is the mean difference between its mesh and the next finer one.\n");
  return 0;
}

int export_command(const Arguments& arguments) {
  if (arguments.csv.empty() && arguments.vtk.empty()) throw InputError("export needs --csv FILE or --vtk FILE");
  std::vector<Path> frames{arguments.input};
  if (fs::is_directory(arguments.input)) {
    frames.clear();
    for (const auto& [number, path] : list_frames(arguments.input)) frames.push_back(path);
    if (frames.empty())
      throw FileError(arguments.input + " holds no frames. Give the output folder of a run, or one frame");
  }
  if (!arguments.csv.empty()) export_csv(frames.back(), arguments.csv);
  if (!arguments.vtk.empty()) export_vtk(frames, arguments.vtk);
  return 0;
}

int init_command(const Arguments& arguments) {
  std::vector<std::string> names;
  for (const auto& [name, text] : examples()) {
    names.push_back(name);
    if (arguments.input.empty()) fmt::print("{:<18}{}\n", name, text.substr(2, text.find('\n') - 2));
  }
  if (arguments.input.empty()) return 0;
  std::string name = lower_case(Path(arguments.input).stem().string());
  std::replace(name.begin(), name.end(), '-', '_');
  if (examples().count(name) == 0) {
    throw InputError(fmt::format("no example is called {}.{} The examples are {}", arguments.input,
                                 did_you_mean(name, names), fmt::join(names, ", ")));
  }
  const std::string file = arguments.output.empty() ? name + ".toml" : arguments.output;
  if (fs::is_regular_file(file) && !arguments.force)
    throw InputError(file + " exists. Choose another --output, or replace it with --force");
  write_text(file, examples().at(name));
  fmt::print("wrote {0}. Solve it with: rarefy run {0}\n", file);
  return 0;
}

int plot_command(const std::vector<std::string>& words) {
  // pip puts the program beside its environment's Python, and `make python` puts an environment beside the program.
  std::error_code unknown;
  const Path home = fs::read_symlink("/proc/self/exe", unknown).parent_path();
  std::string python = "python3";
  for (const Path& candidate : {home / "python3", home / "venv/bin/python3"}) {
    if (fs::exists(candidate)) python = candidate;
  }
  const std::string launcher =
      "import importlib.util as u, runpy, sys\n"
      "sys.path = [entry for entry in sys.path if entry]\n"  // a folder called rarefy here is not the package

      "if not u.find_spec('rarefy'):\n"
      "    print('error: plot needs the Python package. In the source folder: make python, or pip install .', "
      "file=sys.stderr)\n"
      "    sys.exit(2)\n"
      "runpy.run_module('rarefy', run_name='__main__')";
  std::vector<std::string> command{python, "-c", launcher};
  command.insert(command.end(), words.begin(), words.end());
  std::vector<char*> pointers(command.size() + 1);
  std::transform(command.begin(), command.end(), pointers.begin(), [](std::string& word) { return word.data(); });
  execvp(pointers.front(), pointers.data());
  throw FileError("plot needs python3, which is not on the PATH. Install Python, and then rarefy with pip");
}

}  // namespace rarefy
