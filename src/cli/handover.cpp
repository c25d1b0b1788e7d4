#include "cli/handover.hpp"

#include <unistd.h>

#include <algorithm>

#include "base/errors.hpp"
#include "cli/console.hpp"
#include "cli/launcher.hpp"

namespace rarefy {
namespace {

Path own_folder() {
  std::error_code unknown;
  return std::filesystem::read_symlink("/proc/self/exe", unknown).parent_path();
}

// Returns only if it fails.
void become(std::vector<std::string> command, const std::vector<std::string>& words) {
  command.insert(command.end(), words.begin(), words.end());
  std::vector<char*> pointers(command.size() + 1);
  std::transform(command.begin(), command.end(), pointers.begin(), [](std::string& word) { return word.data(); });
  execvp(pointers.front(), pointers.data());
}

}  // namespace

void hand_over_to_python(const std::vector<std::string>& words) {
  // pip puts the program beside its environment's Python, and `make python` puts an environment beside the program.
  std::string python = "python3";
  for (const Path& candidate : {own_folder() / "python3", own_folder() / "venv/bin/python3"}) {
    if (std::filesystem::exists(candidate)) python = candidate;
  }
  const std::string launcher =
      "import importlib.util as u, runpy, sys\n"
      "sys.path = [entry for entry in sys.path if entry]\n"  // a folder called rarefy here is not the package
      "if not all(map(u.find_spec, ['rarefy', 'xarray', 'matplotlib'])):\n"
      "    print('error: plot needs the Python package. In the source folder: make python, or pip install .', "
      "file=sys.stderr)\n"
      "    sys.exit(2)\n"
      "runpy.run_module('rarefy', run_name='__main__')";
  become({python, "-c", launcher}, words);
  throw FileError("plot needs python3, which is not on the PATH. Install Python, and then rarefy with pip");
}

void hand_over_to_mpi(const std::vector<std::string>& words) {
  if (words.empty() || words.front() != "run") return;
  if (!is_one_of_several_ranks()) {
    return warn_if_one_of_several("they were started without MPI. To share the case, use srun --mpi=pmix, or mpirun");
  }
  const Path program = own_folder() / "rarefy-mpi";
  become({program.string()}, words);
  print_warning("there is no " + program.string() +
                ", so each rank solves the whole case alone. To share it, install MPI and build rarefy again");
}

}  // namespace rarefy
