#include "cli/commands.hpp"
#include "solver/runtime.hpp"

int main(int argc, char** argv) {
  const int status = rarefy::command_line({argv + 1, argv + argc});
  rarefy::stop_runtime();
  return status;
}
