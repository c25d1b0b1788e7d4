#include "cli/commands.hpp"
#include "cli/handover.hpp"
#include "solver/runtime/runtime.hpp"

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  rarefy::hand_over_to_mpi(words);
  const int status = rarefy::command_line(words, rarefy::one_rank());
  rarefy::stop_runtime();
  return status;
}
