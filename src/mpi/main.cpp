// rarefy-mpi: the program that `rarefy run` turns into under mpirun.
#include <filesystem>

#include "cli/commands.hpp"
#include "cli/launcher.hpp"
#include "mpi/mpi_ranks.hpp"
#include "output/hdf5_file.hpp"
#include "solver/runtime/runtime.hpp"

namespace {

// Ranks that were given other words, or another folder, are other runs, as in a sweep of a parameter.
int run_as_rank(const std::vector<std::string>& words) {
  std::error_code unknown;
  std::string job = std::filesystem::current_path(unknown).string();
  for (const std::string& word : words) job += '\n' + word;
  const rarefy::MpiRanks ranks(job);
  return rarefy::command_line(words, ranks);
}

}  // namespace

int main(int argc, char** argv) {
  rarefy::hdf5::start();
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  if (int size = 0; MPI_Comm_size(MPI_COMM_WORLD, &size) == MPI_SUCCESS && size == 1) {
    rarefy::warn_if_one_of_several(
        "this MPI does not understand the launcher. Use its own mpirun, or another srun --mpi");
  }
  const int status = run_as_rank({argv + 1, argv + argc});
  rarefy::stop_runtime();
  MPI_Finalize();
  return status;
}
