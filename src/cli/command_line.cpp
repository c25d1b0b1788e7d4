#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <csignal>

#include "base/errors.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/handover.hpp"
#include "settings/text.hpp"
#include "solver/runtime/runtime.hpp"

namespace rarefy {
namespace {

enum Status : int { unexpected = 1, bad_input = 2, solution_failed = 3, file_failed = 4 };

using Command = int (*)(const Arguments&);

void declare_commands(CLI::App& app, Arguments& arguments, Command& chosen) {
  const auto command = [&](const char* name, const char* purpose, const char* example, Command action) {
    return app.add_subcommand(name, purpose)
        ->footer(fmt::format("Example:\n  rarefy {} {}", name, example))
        ->callback([&chosen, action] { chosen = action; });
  };
  CLI::App* run = command("run", "Solve a case", "sod.toml --set gas.knudsen=1e-4 --output dense", run_command);
  CLI::App* check = command("check", "Print a case with its defaults, its step and its memory",
                            "sod.toml --set mesh.elements=400", check_command);
  CLI::App* converge = command("converge", "Refine the mesh and the velocities, and print the error of each",
                               "smooth.toml --elements 10,20,40", converge_command);
  CLI::App* exporter = command("export", "Convert frames to CSV or VTK", "output/sod --vtk sod.pvd", export_command);
  CLI::App* init = command("init", "Write an example's files, or list the examples", "couette", init_command);
  app.add_subcommand("plot", "Draw results (needs the Python package)");

  for (CLI::App* with_case : {run, check, converge}) {
    with_case->add_option("case", arguments.input, "The case file")->required();
    with_case->add_option("--set", arguments.overrides, "Override a key; may be repeated")
        ->type_name("SECTION.KEY=VALUE")
        ->allow_extra_args(false);
  }
  for (CLI::App* solver : {run, converge}) {
    solver
        ->add_option("--threads", arguments.threads,
                     "CPU threads (default: OMP_NUM_THREADS, or all; run takes fewer for a small case)")
        ->check(CLI::Range(1, 1024));
  }
  run->add_option("-o,--output", arguments.output, "The output folder (default: output/CASE)");
  run->add_flag("--resume", arguments.resume, "Continue from the newest whole frame")
      ->excludes(run->add_flag("--force", arguments.force, "Replace earlier results"));
  run->add_flag("-q,--quiet", arguments.quiet, "Print only warnings and errors");
  run->add_flag("--profile", arguments.profile, "Print the time of each kernel, and of the host's work");
  CLI::Option* elements =
      converge->add_option("--elements", arguments.elements, "For a line or a rectangle: the meshes, in rising order");
  CLI::Option* levels =
      converge->add_option("--refine", arguments.refinements, "For mesh.file: values of mesh.refine (default: 0,1,2)");
  for (CLI::Option* list : {elements, levels->excludes(elements)}) list->delimiter(',')->allow_extra_args(false);
  exporter->add_option("frame", arguments.input, "A frame, or an output folder")->required();
  exporter->add_option("--csv", arguments.csv, "Write the fields at the nodes; of a folder, those of its last frame");
  exporter->add_option("--vtk", arguments.vtk, "Write a time series (.pvd), or one frame (.vtkhdf, .vtu, .vtk)");
  exporter
      ->add_option("--revolve", arguments.sectors, "Turn an axisymmetric case into the solid body, in so many sectors")
      ->check(CLI::Range(3, 360));
  exporter->add_option("--surface", arguments.surface,
                       "Write the loads along each boundary, as CSV, or for ParaView as .vtkhdf, .vtu or .pvd");
  init->add_option("name", arguments.input, "The example");
  init->add_option("-o,--output", arguments.output, "The file to write (default: NAME.toml)");
  init->add_flag("--force", arguments.force, "Replace that file");
}

// The numbers of a list may be separate words. As one word they cannot swallow the case's name.
std::vector<std::string> with_meshes_joined(const std::vector<std::string>& words) {
  std::vector<std::string> joined;
  const auto follows = [&](const std::string& option) {
    return joined.size() > 1 && (joined.end()[-2] == option || joined.back().rfind(option + "=", 0) == 0);
  };
  for (const std::string& word : words) {
    const bool in_list = follows("--elements") || follows("--refine");
    if (in_list && word.find_first_not_of("0123456789,") == std::string::npos) {
      joined.back() += "," + word;
    } else {
      joined.push_back(word);
    }
  }
  return joined;
}

int dispatch(const std::vector<std::string>& words, const Ranks& ranks) {
  if (!words.empty() && words.front() == "plot") hand_over_to_python(words);
  CLI::App app("Gas flows from the rarefied to the continuum limit, by the BGK equation", "rarefy");
  app.set_version_flag("--version",
                       fmt::format("rarefy {} ({} backend, Kokkos {})", version(), backend_name(), kokkos_version()));
  app.require_subcommand(1);
  Arguments arguments;
  arguments.ranks = &ranks;
  Command chosen = nullptr;
  declare_commands(app, arguments, chosen);
  app.footer(
      "Example:\n  rarefy init sod && rarefy run sod.toml && rarefy plot output/sod\n\n"
      "Exit status: 0 done, 2 bad input, 3 the solution failed, 4 a file failed, 128 + n stopped by signal n");
  try {
    const std::vector<std::string> joined = with_meshes_joined(words);
    app.parse(std::vector<std::string>(joined.rbegin(), joined.rend()));
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return ranks.is_first() ? app.exit(error) : 0;
    if (!app.get_subcommands().empty()) {
      throw InputError(
          fmt::format("{}. See: rarefy {} --help", error.what(), app.get_subcommands().front()->get_name()));
    }
    std::vector<std::string> names;
    for (const CLI::App* known : app.get_subcommands({})) names.push_back(known->get_name());
    throw InputError(fmt::format("give one of the commands {}.{} See: rarefy --help", fmt::join(names, ", "),
                                 words.empty() ? "" : did_you_mean(words.front(), names)));
  }
  return chosen(arguments);
}

}  // namespace

int command_line(const std::vector<std::string>& words, const Ranks& ranks) {
  const auto report = [&](const std::exception& error, Status status) {
    ranks.report_failure(status, [&] { print_error(error.what()); });
    return status;
  };
  std::signal(SIGXFSZ, SIG_IGN);  // so that a file size limit is an error like a full disk
  try {
    return dispatch(words, ranks);
  } catch (const InputError& error) {
    return report(error, bad_input);
  } catch (const SolutionError& error) {
    return report(error, solution_failed);
  } catch (const FileError& error) {
    return report(error, file_failed);
  } catch (const std::filesystem::filesystem_error& error) {
    return report(error, file_failed);
  } catch (const std::bad_alloc&) {
    return report(InputError("out of memory. Lower mesh.elements or velocity.points"), bad_input);
  } catch (const std::exception& error) {
    return report(error, unexpected);
  }
}

}  // namespace rarefy
