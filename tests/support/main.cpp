#include "solver/runtime/runtime.hpp"
#include "support/runner.hpp"

int main(int argc, char** argv) {
  rarefy::start_runtime();
  const int failures = rarefy::test::run_tests(argc, argv);
  rarefy::stop_runtime();
  return failures;
}
